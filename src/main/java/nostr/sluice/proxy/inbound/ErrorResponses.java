package nostr.sluice.proxy.inbound;

import io.netty.channel.Channel;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.ssl.SslHandler;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import nostr.sluice.policy.verdict.Verdict;
import nostr.sluice.proxy.wire.OverloadCause;
import nostr.sluice.vertx.Sockets;

/** Writes the HTTP error responses of the client port. */
public final class ErrorResponses {
  private ErrorResponses() {}

  public static void refuse(HttpServerRequest request, Verdict.Refusal refusal) {
    if (refusal instanceof Verdict.Temporary temporary) {
      request.response().putHeader("Retry-After", Long.toString(temporary.retrySeconds()));
      int status = refusal instanceof Verdict.Limited || refusal.isClientFault() ? 429 : 503;
      text(request, status, refusal.reason());
    } else if (refusal instanceof Verdict.Unavailable) {
      request.response().putHeader("Retry-After", "1");
      text(request, 503, refusal.reason());
    } else {
      text(request, 403, refusal.reason());
    }
  }

  public static void unavailable(HttpServerRequest request, OverloadCause cause) {
    request.response().putHeader("Retry-After", "10");
    text(request, 503, "error: " + cause.reason());
  }

  /** Sends a text that CORS lets a web client read, and closes the connection. */
  public static void text(HttpServerRequest request, int status, String text) {
    if (request.response().headWritten()) {
      request.connection().close();
      return;
    }
    request
        .response()
        .setStatusCode(status)
        .putHeader("Content-Type", "text/plain; charset=utf-8")
        .putHeader("X-Content-Type-Options", "nosniff")
        .putHeader("Access-Control-Allow-Origin", "*")
        .putHeader("Access-Control-Expose-Headers", "Retry-After");
    sendAndClose(request, Buffer.buffer(text + "\n"));
  }

  public static void sendAndClose(HttpServerRequest request, Buffer body) {
    Future<Void> sent = request.response().putHeader("Connection", "close").end(body);
    closeAfter(request, sent);
    ClientConnection.of(request).chargeUntil(sent, body.length());
  }

  /** Reads the rest of the request first: a close with unread bytes resets the connection. */
  public static void closeAfter(HttpServerRequest request, Future<Void> sent) {
    Future<Void> read = request.isEnded() ? sent : request.end();
    sent.onSuccess(
        done -> {
          if (!read.isComplete()) {
            shutdownOutput(Sockets.of(request.connection()));
          }
        });
    Future.join(sent, read).onComplete(done -> request.connection().close());
  }

  private static void shutdownOutput(Channel socket) {
    SslHandler tls = socket.pipeline().get(SslHandler.class);
    if (tls == null) {
      ((DuplexChannel) socket).shutdownOutput();
    } else {
      tls.closeOutbound();
    }
  }
}
