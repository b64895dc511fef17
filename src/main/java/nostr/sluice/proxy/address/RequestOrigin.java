package nostr.sluice.proxy.address;

import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpServerRequest;
import java.util.Optional;
import nostr.sluice.config.ClientIpSettings;
import nostr.sluice.net.IpAddress;
import nostr.sluice.proxy.address.ForwardedHeaderParser.Hop;
import nostr.sluice.proxy.header.ProxyHeaders;
import nostr.sluice.vertx.Sockets;
import org.jspecify.annotations.Nullable;

/**
 * The client's address, and the scheme and host that it used before any trusted proxy.
 *
 * @param host as in a Host header
 * @param isProxy whether the address is that of a proxy, and so stands for many clients
 * @param warning what the operator must change so that the proxy's clients are told apart
 */
public record RequestOrigin(
    IpAddress address,
    String scheme,
    @Nullable String host,
    boolean isProxy,
    Optional<String> warning) {

  /** The {@code proxyHeaderSource} is the address in the PROXY header, if there was one. */
  public static RequestOrigin of(
      HttpServerRequest request, @Nullable IpAddress proxyHeaderSource, ClientIpSettings settings) {
    IpAddress socket = Sockets.peer(Sockets.of(request.connection()));
    IpAddress peer =
        proxyHeaderSource != null && settings.trusts(socket) ? proxyHeaderSource : socket;
    MultiMap headers = request.headers();
    String scheme = request.isSSL() ? "https" : "http";
    String host = headers.get("Host");
    if (!settings.trusts(peer)) {
      Optional<String> warning = ReverseProxyWarnings.ofUntrusted(peer, socket, headers, settings);
      return new RequestOrigin(peer, scheme, host, warning.isPresent(), warning);
    }
    Optional<Hop> hop =
        ForwardedHeaderParser.findClient(headers.getAll(settings.header()), settings);
    Optional<String> outerProxyWarning =
        hop.filter(client -> client.forwards() && !settings.trusts(client.address()))
            .flatMap(proxy -> ReverseProxyWarnings.ofUntrusted(proxy.address(), settings.header()));
    return new RequestOrigin(
        hop.map(Hop::address).orElse(peer),
        hop.flatMap(Hop::proto).or(() -> first(headers, "X-Forwarded-Proto")).orElse(scheme),
        hop.flatMap(Hop::host).or(() -> first(headers, "X-Forwarded-Host")).orElse(host),
        hop.isEmpty() || outerProxyWarning.isPresent(),
        // Health checks and an operator's own curl come from a trusted address too.
        hop.isEmpty() && ProxyHeaders.isWebSocketUpgrade(request)
            ? Optional.of(ReverseProxyWarnings.ofMissingHeader(peer, headers, settings))
            : outerProxyWarning);
  }

  private static Optional<String> first(MultiMap headers, String name) {
    return Optional.ofNullable(headers.get(name)).map(list -> list.split(",", 2)[0].strip());
  }
}
