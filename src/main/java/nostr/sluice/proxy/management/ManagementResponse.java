package nostr.sluice.proxy.management;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.json.JsonObject;
import nostr.sluice.proxy.upstream.ProxiedRequest;
import org.jspecify.annotations.Nullable;

/** Writes the responses to NIP-86 calls, which a web client of any origin may read. */
record ManagementResponse(ProxiedRequest proxied) {
  void result(Object result) {
    send(200, JsonObject.of("result", result));
  }

  /** NIP-86 has a status other than 200 only for a call that was not taken at all. */
  void error(int status, @Nullable String message) {
    if (status == 401) {
      response().putHeader("WWW-Authenticate", "Nostr");
    }
    send(status, JsonObject.of("error", message));
  }

  /** The wildcard does not cover Authorization. */
  void allowCrossOrigin() {
    response()
        .setStatusCode(204)
        .putHeader("Access-Control-Allow-Origin", "*")
        .putHeader("Access-Control-Allow-Methods", "POST")
        .putHeader("Access-Control-Allow-Headers", "Authorization, Content-Type, *")
        .putHeader("Access-Control-Max-Age", "600")
        .end();
  }

  private void send(int status, JsonObject document) {
    if (proxied.connection().socket().isOpen()) {
      Buffer body = document.toBuffer();
      response()
          .setStatusCode(status)
          .putHeader("Content-Type", ManagementCall.MEDIA_TYPE)
          .putHeader("Cache-Control", "no-store")
          .putHeader("Access-Control-Allow-Origin", "*");
      proxied.connection().chargeUntil(response().end(body), body.length());
    }
  }

  private HttpServerResponse response() {
    return proxied.request().response();
  }
}
