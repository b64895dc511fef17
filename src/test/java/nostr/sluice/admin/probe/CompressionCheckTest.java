package nostr.sluice.admin.probe;

import static java.util.Objects.requireNonNullElse;
import static nostr.sluice.testing.NostrMessages.eose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.json.JsonArray;
import io.vertx.junit5.VertxExtension;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import nostr.sluice.config.load.Flag;
import nostr.sluice.testing.LogCapture;
import nostr.sluice.testing.TestSluice;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The relay is a Vert.x server, which negotiates permessage-deflate as relays do. */
@ExtendWith(VertxExtension.class)
class CompressionCheckTest {
  private static final String WARNING = "The relay of route main offers compression";

  private final List<String> offers = new CopyOnWriteArrayList<>();

  @Test
  void warnsOnceOfARouteThatCompressesLessThanItsRelay(Vertx vertx) {
    String config = config(relay(vertx, true));
    try (var log = new LogCapture();
        TestSluice sluice = TestSluice.start(config)) {
      awaitProbes();
      await().until(() -> sluice.admin("/api/status").contains(WARNING));
      assertThat(log.lines(WARNING)).singleElement().asString().contains("compression: true");
      assertThat(offers).containsOnlyOnce("permessage-deflate");
      assertThat(sluice.admin("/readyz")).isEqualTo("200 ok");
    }
  }

  @Test
  void theWarningFollowsReloads(Vertx vertx) {
    String config = config(relay(vertx, true));
    try (TestSluice sluice = TestSluice.start(config + "compression: true")) {
      awaitProbes();
      assertThat(sluice.admin("/api/status")).startsWith("200").doesNotContain(WARNING);

      assertThat(sluice.reload(config)).isTrue();
      await().until(() -> sluice.admin("/api/status").contains(WARNING));

      assertThat(sluice.reload(config + "compression: true")).isTrue();
      assertThat(sluice.admin("/api/status")).doesNotContain(WARNING);
    }
  }

  @Test
  void warnsOfEveryRouteHoweverMany(Vertx vertx) {
    int port = relay(vertx, true);
    var config = new StringBuilder("routes:\n");
    for (int i = 0; i < 10; i++) {
      config.append(
          "  - { name: main%d, path: /%d, upstream: 'ws://127.0.0.1:%d' }\n".formatted(i, i, port));
    }
    try (TestSluice sluice = TestSluice.start(config.toString())) {
      await().until(() -> sluice.admin("/api/status").split("offers compression", -1).length == 11);
    }
  }

  @ParameterizedTest
  @CsvSource({"false, false", "true, true"})
  void saysNothingIfBothAgree(boolean relayCompresses, String flag, Vertx vertx) {
    String config = config(relay(vertx, relayCompresses));
    try (var log = new LogCapture();
        TestSluice sluice = TestSluice.start(config, Map.of(Flag.COMPRESSION, flag))) {
      awaitProbes();
      assertThat(log.lines(WARNING)).isEmpty();
      assertThat(sluice.admin("/readyz")).isEqualTo("200 ok");
    }
  }

  /** The check follows the first probe, so by the third it has ended. */
  private void awaitProbes() {
    await().until(() -> Collections.frequency(offers, "none") >= 3);
  }

  /** It greets each client with a message that is long enough to be compressed. */
  private int relay(Vertx vertx, boolean compresses) {
    return vertx
        .createHttpServer(
            new HttpServerOptions().setPerMessageWebSocketCompressionSupported(compresses))
        .requestHandler(request -> request.response().end("{}"))
        .webSocketHandler(
            client -> {
              offers.add(
                  requireNonNullElse(client.headers().get("Sec-WebSocket-Extensions"), "none"));
              client.writeTextMessage(JsonArray.of("NOTICE", "welcome ".repeat(50)).encode());
              client.textMessageHandler(
                  req -> client.writeTextMessage(eose(new JsonArray(req).getString(1))));
            })
        .listen(0, "127.0.0.1")
        .await()
        .actualPort();
  }

  private static String config(int relayPort) {
    return """
        routes:
          - { name: main, upstream: "ws://127.0.0.1:%d", probe: { interval: 100ms, timeout: 1min } }
        """
        .formatted(relayPort);
  }
}
