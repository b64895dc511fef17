package nostr.sluice.proxy.http;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import java.util.concurrent.TimeoutException;
import nostr.sluice.proxy.inbound.ErrorResponses;
import nostr.sluice.proxy.upstream.ProxiedRequest;

/** Reads a small request body whole, and counts it against the connection's memory. */
public final class RequestBody {
  private final ProxiedRequest proxied;
  private final int maxBytes;
  private final Buffer body = Buffer.buffer(0);
  private final Promise<Buffer> whole = Promise.promise();
  private long charged;

  private RequestBody(ProxiedRequest proxied, int maxBytes) {
    this.proxied = proxied;
    this.maxBytes = maxBytes;
  }

  /** Fails once the client has been told why, or has left. */
  public static Future<Buffer> read(ProxiedRequest proxied, int maxBytes) {
    return proxied.request().isEnded()
        ? Future.succeededFuture(Buffer.buffer(0))
        : new RequestBody(proxied, maxBytes).start();
  }

  private Future<Buffer> start() {
    HttpServerRequest request = proxied.request();
    request.response().endHandler(ended -> proxied.connection().charge(-charged));
    request.handler(this::append);
    request.end().onComplete(end -> whole.tryComplete(body), whole::tryFail);
    proxied.startTimeout(whole);
    if (RequestUpload.expectsContinue(request)) {
      // So that RequestUpload does not ask the relay for a second 100.
      request.headers().remove("Expect");
      request.response().writeContinue();
    }
    proxied.connection().decoder().resumeBody();
    return whole.future().onFailure(this::refuse);
  }

  private void append(Buffer part) {
    if (body.length() + part.length() > maxBytes) {
      whole.tryFail("too long");
    } else if (!whole.future().isComplete()) {
      body.appendBuffer(part);
      long bytes = CollectedResponse.GROWTH_FACTOR * part.length();
      charged += bytes;
      proxied.connection().charge(bytes);
    }
  }

  private void refuse(Throwable cause) {
    if (!proxied.connection().socket().isOpen()) {
      return;
    }
    if (cause instanceof TimeoutException) {
      ErrorResponses.text(proxied.request(), 408, "error: the body did not arrive in time");
    } else {
      ErrorResponses.text(
          proxied.request(), 413, "invalid: the body is over " + maxBytes + " bytes");
    }
  }
}
