package nostr.sluice.proxy.queue;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.WebSocket;
import nostr.sluice.nostr.Hex;
import nostr.sluice.nostr.MessageWriter;
import nostr.sluice.nostr.RelayMessage;
import nostr.sluice.nostr.Verb;

/** One connection of Sluice's own to a relay, which asks for an event that does not exist. */
final class ProbeSocket {
  /** nostream drops what arrives in the first moment after the upgrade, so that is sent again. */
  private static final long RESEND_MILLIS = 250;

  private final Vertx vertx;
  private final WebSocket socket;
  private Promise<Long> pong = Promise.promise();
  private Promise<Void> answer = Promise.promise();
  private String id = "";
  private long sentAt;
  private boolean hasAnswered;

  ProbeSocket(Vertx vertx, WebSocket socket) {
    this.vertx = vertx;
    this.socket = socket;
    socket.pongHandler(any -> pong.tryComplete(System.nanoTime() - sentAt));
    socket.textMessageHandler(this::onMessage);
    socket.exceptionHandler(cause -> close());
    socket.closeHandler(closed -> answer.tryFail("it closed the connection"));
  }

  /** Succeeds when the relay has answered, with the round trip of a ping that was sent first. */
  Future<Long> probe() {
    pong = Promise.promise();
    answer = Promise.promise();
    id = "sluice-" + Hex.random(8);
    sentAt = System.nanoTime();
    String request = "[\"REQ\",\"" + id + "\",{\"ids\":[\"" + Hex.random(32) + "\"],\"limit\":1}]";
    socket.writePing(Buffer.buffer());
    socket.writeTextMessage(request).onFailure(answer::tryFail);
    if (!hasAnswered) {
      long timer = vertx.setTimer(RESEND_MILLIS, due -> socket.writeTextMessage(request));
      answer.future().onComplete(any -> vertx.cancelTimer(timer));
    }
    return answer.future().map(done -> hasPong() ? pong.future().result() : 0);
  }

  /** Whether the relay has answered the last probe's ping, and so is not frozen. */
  boolean hasPong() {
    return pong.future().isComplete();
  }

  boolean isClosed() {
    return socket.isClosed();
  }

  void close() {
    socket.close();
  }

  /** A refusal is an answer too, as from a private relay. A rate limit says nothing of the load. */
  private void onMessage(String text) {
    RelayMessage message = RelayMessage.parse(text.getBytes(UTF_8));
    boolean ours = message.id().equals(id);
    if (ours && message.type() == RelayMessage.Type.READ_DONE) {
      socket.writeTextMessage(MessageWriter.close(Verb.CLOSE, id));
      id = "";
    }
    if (message.isRateLimit()) {
      answer.tryFail("it limits the rate of probes");
    } else if (ours || message.type() == RelayMessage.Type.NOTICE) {
      hasAnswered = true;
      answer.tryComplete();
    }
  }
}
