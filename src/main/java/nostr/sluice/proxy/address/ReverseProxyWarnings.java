package nostr.sluice.proxy.address;

import io.vertx.core.MultiMap;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import nostr.sluice.config.ClientIpSettings;
import nostr.sluice.net.IpAddress;
import nostr.sluice.net.IpRange;
import nostr.sluice.policy.client.Client;

/** The warnings for two misconfigurations that make all clients of a reverse proxy count as one. */
final class ReverseProxyWarnings {
  private static final List<IpRange> PRIVATE =
      Stream.of(
              "127.0.0.0/8",
              "10.0.0.0/8",
              "172.16.0.0/12",
              "192.168.0.0/16",
              "100.64.0.0/10",
              "169.254.0.0/16",
              "::1",
              "fc00::/7",
              "fe80::/10")
          .map(IpRange::parse)
          .toList();

  private static final List<String> USUAL_HEADERS =
      List.of("X-Forwarded-For", "X-Real-IP", "Forwarded", "CF-Connecting-IP");

  private ReverseProxyWarnings() {}

  /**
   * Empty unless the peer is private and forwards for others. Any client can send an address
   * header, so that of a public peer or of a Tor circuit proves nothing.
   *
   * @param socket differs from the peer if a trusted proxy named that in a PROXY header
   */
  static Optional<String> ofUntrusted(
      IpAddress peer, IpAddress socket, MultiMap headers, ClientIpSettings settings) {
    Optional<String> sent =
        settings.proxyProtocol() && peer.equals(socket)
            ? Optional.of("the PROXY protocol")
            : addressHeader(headers, settings);
    return sent.flatMap(what -> ofUntrusted(peer, what));
  }

  /** The same for a peer that is known to send {@code what} for others. */
  static Optional<String> ofUntrusted(IpAddress peer, String what) {
    if (Client.isTorCircuit(peer) || PRIVATE.stream().noneMatch(range -> range.contains(peer))) {
      return Optional.empty();
    }
    return Optional.of(
        ("%s sends %s, but is not in client_ip.trusted_proxies: all clients behind it share one"
                + " budget. If it is your reverse proxy, add it there.")
            .formatted(peer, what));
  }

  /** For a trusted peer that named no client. */
  static String ofMissingHeader(IpAddress peer, MultiMap headers, ClientIpSettings settings) {
    String remedy =
        addressHeader(headers, settings)
            .filter(other -> !other.equals(settings.header()))
            .map(other -> ", or set client_ip.header to " + other + " if the proxy writes that one")
            .orElse("");
    return ("%s is in client_ip.trusted_proxies, but sends no address in %s: all clients behind it share"
            + " one budget. Make it set that header%s.")
        .formatted(peer, settings.header(), remedy);
  }

  private static Optional<String> addressHeader(MultiMap headers, ClientIpSettings settings) {
    return Stream.concat(Stream.of(settings.header()), USUAL_HEADERS.stream())
        .filter(headers::contains)
        .findFirst();
  }
}
