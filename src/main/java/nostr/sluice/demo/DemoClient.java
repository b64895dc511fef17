package nostr.sluice.demo;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.vertx.core.Future;
import io.vertx.core.http.WebSocket;
import io.vertx.core.http.WebSocketClient;
import io.vertx.core.http.WebSocketConnectOptions;
import io.vertx.core.json.JsonArray;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Supplier;
import nostr.sluice.nostr.Hex;
import nostr.sluice.nostr.Signer;

/** A client of the demo. It claims its address in {@code X-Forwarded-For}. */
final class DemoClient {
  private static final long TIMEOUT_SECONDS = 30;

  private static final char CYRILLIC_A = 'а';

  private final Signer signer = Signer.random();
  private final Supplier<Future<WebSocket>> connect;
  private Future<WebSocket> connection;
  private int notes;

  DemoClient(WebSocketClient client, String url, String address) {
    connect =
        () ->
            client.connect(
                new WebSocketConnectOptions()
                    .setAbsoluteURI(url)
                    .addHeader("X-Forwarded-For", address));
    connection = connect.get();
  }

  /** An EVENT message with a new note by this client's key. */
  String note() {
    return noteBy(signer);
  }

  /** Notes are numbered, since the same text twice in a second would be the same event. */
  String noteBy(Signer author) {
    return signed(author, "Note " + ++notes + " from the Sluice demo");
  }

  /** A spam note under a new key, with a new number, a new link and a look-alike or two. */
  String spam() {
    String text =
        "Congratulations, winner %d! Your wallet was chosen for our airdrop. Claim your coins before midnight: https://airdrop.example/%s"
            .formatted(++notes, Hex.random(4));
    return signed(Signer.random(), notes % 2 == 0 ? text : text.replace('a', CYRILLIC_A));
  }

  private static String signed(Signer author, String text) {
    return "[\"EVENT\"," + author.sign(1, Instant.now(), List.of(), text).json() + "]";
  }

  /** Sends notes as fast as it can, and blocks until it has all the replies. */
  List<JsonArray> publish(int count, Supplier<String> message)
      throws IOException, InterruptedException {
    var replies = new LinkedBlockingQueue<String>();
    WebSocket socket = connection.await().textMessageHandler(replies::add);
    for (int i = 0; i < count; i++) {
      socket.writeTextMessage(message.get());
    }
    var received = new ArrayList<JsonArray>();
    while (received.size() < count) {
      String reply = replies.poll(TIMEOUT_SECONDS, SECONDS);
      if (reply == null) {
        throw new IOException(
            "the demo got %d answers to %d notes".formatted(received.size(), count));
      }
      received.add(new JsonArray(reply));
    }
    return received;
  }

  /** Sends what fits in the socket's buffer, and waits for no reply. */
  void send(int count, Supplier<String> message) {
    for (int i = 0; i < count && isOpen() && !connection.result().writeQueueFull(); i++) {
      connection.result().writeTextMessage(message.get());
    }
  }

  void reconnectIfClosed() {
    if (connection.isComplete() && !isOpen()) {
      connection = connect.get();
    }
  }

  private boolean isOpen() {
    return connection.succeeded() && !connection.result().isClosed();
  }
}
