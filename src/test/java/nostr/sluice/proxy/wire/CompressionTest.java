package nostr.sluice.proxy.wire;

import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.outcomes;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.Vertx;
import io.vertx.core.http.WebSocket;
import io.vertx.core.http.WebSocketClient;
import io.vertx.core.http.WebSocketClientOptions;
import io.vertx.core.json.JsonArray;
import io.vertx.junit5.VertxExtension;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import nostr.sluice.testing.Frame;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The extension permessage-deflate towards the client. The connection to the relay stays
 * uncompressed.
 */
class CompressionTest {
  private static final String EXTENSIONS = "Sec-WebSocket-Extensions";
  private static final String OFFER = EXTENSIONS + ": permessage-deflate; client_max_window_bits";

  private final List<WebSocketClient> clients = new ArrayList<>();

  @AutoClose final TestRelay relay = new TestRelay();

  @AutoClose
  final TestSluice sluice =
      TestSluice.start(
          TestSluice.config(relay, "limits: [{ name: reads, type: req, per: ip, rate: 3/hour }]")
              + "compression: true");

  @Test
  @ExtendWith(VertxExtension.class)
  void aStockClientConversesAndIsLimited(Vertx vertx) {
    WebSocket socket = stockClient(vertx);
    var answers = new CopyOnWriteArrayList<String>();
    socket.textMessageHandler(answers::add);
    String id = "again and ".repeat(50);
    many(4, i -> req(id + i)).forEach(socket::writeTextMessage);

    await().until(() -> answers.size() == 4);
    assertThat(answers).contains(eose(id + 0), eose(id + 1), eose(id + 2));
    assertThat(outcomes(answers)).containsEntry("rate-limited", 1);
    assertThat(socket.headers().get(EXTENSIONS)).startsWith("permessage-deflate");
    assertThat(relay.lastRequest().header(EXTENSIONS)).isNull();
  }

  @Test
  void eventsReachTheClientSmaller() {
    String event = "[\"EVENT\",\"a\",{\"content\":\"" + "again and ".repeat(500) + "\"}]";
    relay.greet(event);
    try (TestSocket client = sluice.connect(OFFER)) {
      Frame frame = client.nextMessage();
      assertThat(frame.firstByte()).isEqualTo(Frame.FIN | Frame.COMPRESSED | Frame.TEXT);
      assertThat(frame.payload()).hasSizeLessThan(200);
    }
  }

  @Test
  @ExtendWith(VertxExtension.class)
  void eachSubscriberGetsASharedEventUnderItsOwnId(Vertx vertx) {
    relay.onMessage((client, req) -> client.send(delivery(new JsonArray(req).getString(1), 0)));
    for (String id : List.of("a", "with {a brace", "é".repeat(64))) {
      var answers = new CopyOnWriteArrayList<String>();
      stockClient(vertx).textMessageHandler(answers::add).writeTextMessage(req(id));
      await().until(() -> !answers.isEmpty());
      assertThat(answers).containsExactly(delivery(id, 0));
    }
  }

  /** It takes many turns of the event loop, and the relay is gone before the last. */
  @Test
  @ExtendWith(VertxExtension.class)
  void aLongDownloadArrivesWholeAndInOrder(Vertx vertx) {
    List<String> events = many(3_000, i -> delivery("all", i));
    relay.onMessage((client, req) -> client.send(events).close());
    var answers = new CopyOnWriteArrayList<String>();
    WebSocket socket = stockClient(vertx).textMessageHandler(answers::add);
    socket.writeTextMessage(req("all"));

    await().until(socket::isClosed);
    await().untilAsserted(() -> assertThat(answers).isEqualTo(events));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "permessage-deflate | true",
        "permessage-deflate; client_max_window_bits=12; server_no_context_takeover | true",
        "permessage-deflate; server_max_window_bits=10, permessage-deflate | true",
        "permessage-deflate; server_max_window_bits=10 | false",
        "x-webkit-deflate-frame | false"
      })
  void onlyAnOfferThatCanBeKeptIsTaken(String offer, boolean taken) {
    try (TestSocket client = sluice.connect(EXTENSIONS + ": " + offer)) {
      assertThat(client.head().headers().contains(EXTENSIONS)).isEqualTo(taken);
      assertThat(client.ask(req("plain"))).isEqualTo(eose("plain"));
    }
  }

  @Test
  void bytesThatDoNotInflateAreA1002() {
    try (TestSocket client = sluice.connect(OFFER)) {
      client.send(new Frame(Frame.FIN | Frame.COMPRESSED | Frame.TEXT, new byte[] {-1, -1, -1}));
      assertThat(client.nextClose()).isEqualTo("1002 bad compressed data");
    }
  }

  private WebSocket stockClient(Vertx vertx) {
    var options = new WebSocketClientOptions().setTryUsePerMessageCompression(true);
    options.setCompressionAllowClientNoContext(true).setCompressionRequestServerNoContext(true);
    WebSocketClient client = vertx.createWebSocketClient(options);
    // Vert.x closes a client that is no longer reachable.
    clients.add(client);
    return client.connect(sluice.address().port(), sluice.address().host(), "/").await();
  }

  private static String delivery(String subscription, int serial) {
    return "[\"EVENT\",\"%s\",{\"content\":\"%s\"}]"
        .formatted(subscription, ("note " + serial).repeat(60));
  }
}
