package nostr.sluice.demo;

import io.vertx.core.Vertx;
import io.vertx.core.http.WebSocketClient;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import nostr.sluice.nostr.Signer;

/** Keeps a little traffic going, so that the status page has something to show. */
public final class BackgroundTraffic {
  private static final long TICK_MILLIS = 250;

  private static final int TICKS_BETWEEN_RECONNECTS = 12;

  private BackgroundTraffic() {}

  /** Runs until {@code vertx} is closed. */
  public static void start(Vertx vertx, String url) {
    WebSocketClient sockets = vertx.createWebSocketClient();
    List<DemoClient> polite =
        IntStream.rangeClosed(2, 9)
            .mapToObj(i -> new DemoClient(sockets, url, "192.0.2." + i))
            .toList();
    var spammer = new DemoClient(sockets, url, "198.51.100.23");
    var keyChanger = new DemoClient(sockets, url, "203.0.113.9");
    var wave = new DemoClient(sockets, url, "203.0.113.101");
    var scraper = new DemoClient(sockets, url, "2001:db8:5::1");

    var ticks = new AtomicInteger();
    vertx.setPeriodic(
        TICK_MILLIS,
        timer -> {
          int tick = ticks.incrementAndGet();
          polite.forEach(client -> client.send(chance(0.1), client::note));
          spammer.send(waves(tick, 90, 8), spammer::note);
          keyChanger.send(waves(tick, 140, 5), () -> keyChanger.noteBy(Signer.random()));
          wave.send(waves(tick, 170, 4), wave::spam);
          scraper.send(waves(tick, 210, 10), () -> "[\"REQ\",\"scrape\",{\"kinds\":[0]}]");
          if (tick % TICKS_BETWEEN_RECONNECTS == 0) {
            polite.forEach(DemoClient::reconnectIfClosed);
            List.of(spammer, keyChanger, wave, scraper).forEach(DemoClient::reconnectIfClosed);
          }
        });
  }

  private static int chance(double share) {
    return ThreadLocalRandom.current().nextDouble() < share ? 1 : 0;
  }

  private static int waves(int tick, int period, int peak) {
    return (int) Math.round(peak * (1 + Math.cos(2 * Math.PI * tick / period)) / 2);
  }
}
