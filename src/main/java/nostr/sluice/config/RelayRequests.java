package nostr.sluice.config;

import io.vertx.core.http.RequestOptions;
import io.vertx.core.http.WebSocketClientOptions;
import io.vertx.core.http.WebSocketConnectOptions;
import java.util.List;
import java.util.Optional;

/** Makes the requests that Sluice sends to a relay for itself, and not for a client. */
public final class RelayRequests {
  private RelayRequests() {}

  /** For the client that makes these handshakes. */
  public static WebSocketClientOptions clientOptions() {
    return new WebSocketClientOptions()
        // By default, routes to one host would queue behind each other.
        .setMaxConnections(Integer.MAX_VALUE)
        .setClosingTimeout(1);
  }

  /** The handshake of a connection that checks or measures a route's relay. */
  public static WebSocketConnectOptions probe(Route route) {
    return through(route, new WebSocketConnectOptions())
        .setAllowOriginHeader(false)
        .putHeader("User-Agent", "sluice-probe");
  }

  /** Makes a request look as if a local client had sent it through the route. */
  public static <T extends RequestOptions> T through(Route route, T request) {
    Upstream upstream = route.relay().upstream();
    String host =
        Optional.ofNullable(route.match().host())
            .or(() -> route.auth().publicHosts().stream().sorted().findFirst())
            .filter(any -> route.relay().preserveHost())
            .orElse(upstream.authority());
    address(request, upstream, route.match().path(), host)
        .putHeader("X-Forwarded-For", "127.0.0.1")
        .putHeader("X-Real-IP", "127.0.0.1");
    return request;
  }

  /** Addresses a request to a relay that no route leads to. */
  public static <T extends RequestOptions> T to(Upstream upstream, T request) {
    address(request, upstream, List.of(), upstream.authority());
    return request;
  }

  private static RequestOptions address(
      RequestOptions request, Upstream upstream, List<String> defaultPath, String host) {
    return request
        .setHost(upstream.endpoint().host())
        .setPort(upstream.endpoint().port())
        .setSsl(upstream.tls())
        .setURI(upstream.path().isEmpty() ? "/" + String.join("/", defaultPath) : upstream.path())
        .putHeader("Host", host);
  }
}
