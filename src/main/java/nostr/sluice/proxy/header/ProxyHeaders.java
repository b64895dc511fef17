package nostr.sluice.proxy.header;

import io.netty.handler.codec.http.HttpMessage;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpServerRequest;
import java.util.Arrays;
import java.util.Set;

/** Reads HTTP headers, and removes the hop-by-hop headers, which a proxy must not forward. */
public final class ProxyHeaders {
  private static final Set<String> HOP_BY_HOP =
      Set.of(
          "connection",
          "keep-alive",
          "proxy-connection",
          "proxy-authenticate",
          "proxy-authorization",
          "te",
          "trailer",
          "transfer-encoding",
          "upgrade",
          "expect",
          "http2-settings",
          "sec-websocket-key",
          "sec-websocket-accept",
          "sec-websocket-extensions");

  private ProxyHeaders() {}

  public static MultiMap of(HttpMessage message) {
    MultiMap headers = MultiMap.caseInsensitiveMultiMap();
    message.headers().forEach(header -> headers.add(header.getKey(), header.getValue()));
    return headers;
  }

  public static MultiMap endToEnd(MultiMap headers) {
    MultiMap kept = MultiMap.caseInsensitiveMultiMap().addAll(headers);
    HOP_BY_HOP.forEach(kept::remove);
    return kept;
  }

  public static boolean isWebSocketUpgrade(HttpServerRequest request) {
    return hasToken(request.headers(), "Upgrade", "websocket");
  }

  /** Whether a header's comma-separated list has this token, in any letter case. */
  public static boolean hasToken(MultiMap headers, String name, String token) {
    return headers.getAll(name).stream()
        .flatMap(line -> Arrays.stream(line.split(",", -1)))
        .anyMatch(item -> item.strip().equalsIgnoreCase(token));
  }
}
