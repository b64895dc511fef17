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
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import nostr.sluice.nostr.Signer;

/** A client with a key and an address of its own. Its methods block. */
final class PublishingClient {
  private static final long PATIENCE_SECONDS = 30;

  private final Signer signer = Signer.random();
  private final BlockingQueue<String> answers = new LinkedBlockingQueue<>();
  private final WebSocket socket;
  private int notes;

  PublishingClient(WebSocketClient client, String url, String address) {
    socket = connect(client, url, address).await();
    socket.textMessageHandler(answers::add);
  }

  static Future<WebSocket> connect(WebSocketClient client, String url, String address) {
    return client.connect(
        new WebSocketConnectOptions().setAbsoluteURI(url).addHeader("X-Forwarded-For", address));
  }

  static String note(Signer signer, String text) {
    return "[\"EVENT\"," + signer.sign(1, Instant.now(), List.of(), text).json() + "]";
  }

  /** Sends signed notes as fast as it can, and returns the answers. */
  List<JsonArray> publish(int count) throws IOException, InterruptedException {
    for (int i = 0; i < count; i++) {
      socket.writeTextMessage(note(signer, "Note " + ++notes + " from the Sluice demo"));
    }
    var received = new ArrayList<JsonArray>();
    while (received.size() < count) {
      String answer = answers.poll(PATIENCE_SECONDS, SECONDS);
      if (answer == null) {
        throw new IOException(
            "the demo got %d answers to %d notes".formatted(received.size(), count));
      }
      received.add(new JsonArray(answer));
    }
    return received;
  }
}
