package nostr.sluice.demo;

import io.vertx.core.Future;
import io.vertx.core.http.WebSocket;
import io.vertx.core.http.WebSocketClient;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;

/** A client that sends some messages at each tick, and comes back when it has been sent away. */
final class BackgroundClient {
  private static final int TICKS_BETWEEN_DIALS = 12;

  private final Supplier<Future<WebSocket>> dial;
  private final IntUnaryOperator countAtTick;
  private final Supplier<String> message;
  private Future<WebSocket> connection;

  BackgroundClient(
      WebSocketClient client,
      String url,
      String address,
      IntUnaryOperator countAtTick,
      Supplier<String> message) {
    this.dial = () -> PublishingClient.connect(client, url, address);
    this.countAtTick = countAtTick;
    this.message = message;
    this.connection = dial.get();
  }

  void act(int tick) {
    WebSocket socket = connection.result();
    if (socket != null && !socket.isClosed()) {
      for (int i = countAtTick.applyAsInt(tick); i > 0 && !socket.writeQueueFull(); i--) {
        socket.writeTextMessage(message.get());
      }
    } else if (connection.isComplete() && tick % TICKS_BETWEEN_DIALS == 0) {
      connection = dial.get();
    }
  }
}
