package nostr.sluice.proxy.upgrade;

import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.net.NetSocket;
import nostr.sluice.proxy.header.ProxyHeaders;
import nostr.sluice.proxy.inbound.ClientConnection;
import nostr.sluice.proxy.inbound.ErrorResponses;
import nostr.sluice.proxy.session.SessionRegistry;
import nostr.sluice.proxy.upstream.ProxiedRequest;
import nostr.sluice.proxy.upstream.RelayConnector;
import nostr.sluice.proxy.wire.PerMessageDeflate;

/** Upgrades a client to WebSocket after the relay has upgraded, or forwards the relay's refusal. */
public record ClientHandshake(RelayConnector connector, SessionRegistry sessions) {

  public void begin(ProxiedRequest proxied) {
    HttpServerRequest request = proxied.request();
    String key = request.getHeader("Sec-WebSocket-Key");
    if (key == null || !isUpgrade(request)) {
      ErrorResponses.text(request, 400, "invalid: malformed WebSocket handshake");
    } else if (!"13".equals(request.getHeader("Sec-WebSocket-Version"))) {
      request.response().putHeader("Sec-WebSocket-Version", "13");
      ErrorResponses.text(request, 426, "invalid: the WebSocket version must be 13");
    } else {
      proxied.headers().remove("Content-Length");
      RelayHandshake.perform(proxied, connector)
          .onComplete(response -> finish(proxied, key, response), proxied::fail);
    }
  }

  private static boolean isUpgrade(HttpServerRequest request) {
    MultiMap headers = request.headers();
    return request.method().equals(HttpMethod.GET)
        && request.version() == HttpVersion.HTTP_1_1
        && ProxyHeaders.hasToken(headers, "Connection", "upgrade")
        && !headers.contains("Transfer-Encoding")
        && headers.getAll("Content-Length").stream().allMatch("0"::equals);
  }

  private void finish(ProxiedRequest proxied, String key, RelayHandshake.Response response) {
    HttpServerRequest request = proxied.request();
    NetSocket relay = response.socket();
    ClientConnection connection = proxied.connection();
    if (!connection.socket().isOpen()) {
      relay.close();
      return;
    }
    MultiMap headers = request.response().headers();
    headers.addAll(ProxyHeaders.endToEnd(response.headers()).remove("Content-Length"));
    if (response.status() != 101) {
      relay.close();
      request.response().setStatusCode(response.status());
      ErrorResponses.sendAndClose(request, response.body());
      return;
    }
    boolean deflate =
        proxied.route().settings().messages().compression()
            && PerMessageDeflate.accepts(request.headers().getAll("Sec-WebSocket-Extensions"));
    if (deflate) {
      headers.set("Sec-WebSocket-Extensions", PerMessageDeflate.RESPONSE_HEADER);
    }
    headers.set("Upgrade", "websocket").set("Connection", "Upgrade");
    headers.set("Sec-WebSocket-Accept", WebSocketKey.accept(key));

    connection.decoder().discard();
    // This completes synchronously, so the session is in place for the relay's first frame.
    request
        .toNetSocket()
        .onComplete(
            client -> {
              sessions.open(proxied, client, relay, deflate);
              connection.upgraded(request);
            },
            failure -> relay.close());
  }
}
