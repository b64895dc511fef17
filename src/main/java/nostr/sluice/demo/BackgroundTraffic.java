package nostr.sluice.demo;

import static java.time.Duration.ofMillis;

import io.vertx.core.Vertx;
import io.vertx.core.http.WebSocketClient;
import java.time.Duration;
import java.util.ArrayList;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import nostr.sluice.nostr.Hex;
import nostr.sluice.nostr.Signer;

/** Keeps a little traffic going, so that the status page has something to show. */
public final class BackgroundTraffic {
  private static final Duration TICK = ofMillis(250);

  private BackgroundTraffic() {}

  /** It goes on until {@code vertx} is closed. */
  public static void start(Vertx vertx, String url) {
    WebSocketClient client = vertx.createWebSocketClient();
    var regulars = new ArrayList<BackgroundClient>();
    for (int i = 2; i <= 9; i++) {
      Signer key = Signer.random();
      regulars.add(
          new BackgroundClient(client, url, "192.0.2." + i, tick -> chance(0.1), () -> note(key)));
    }
    Signer spammer = Signer.random();
    regulars.add(
        new BackgroundClient(
            client, url, "198.51.100.23", tick -> waves(tick, 90, 8), () -> note(spammer)));
    regulars.add(
        new BackgroundClient(
            client, url, "203.0.113.9", tick -> waves(tick, 140, 5), () -> note(Signer.random())));
    regulars.add(
        new BackgroundClient(
            client,
            url,
            "2001:db8:5::1",
            tick -> waves(tick, 210, 10),
            () -> "[\"REQ\",\"scrape\",{\"kinds\":[0]}]"));
    var ticks = new AtomicInteger();
    vertx.setPeriodic(
        TICK.toMillis(),
        timer -> {
          int tick = ticks.incrementAndGet();
          regulars.forEach(regular -> regular.act(tick));
        });
  }

  /** The same text twice in a second would be the same event. */
  private static String note(Signer key) {
    return PublishingClient.note(key, "Note " + Hex.random(4) + " from the Sluice demo");
  }

  private static int chance(double share) {
    return ThreadLocalRandom.current().nextDouble() < share ? 1 : 0;
  }

  private static int waves(int tick, int period, int peak) {
    return (int) Math.round(peak * (1 + Math.cos(2 * Math.PI * tick / period)) / 2);
  }
}
