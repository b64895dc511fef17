package nostr.sluice.proxy.management;

import static java.util.Objects.requireNonNullElse;

import io.vertx.core.net.HostAndPort;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import nostr.sluice.nostr.RelayUrl;
import nostr.sluice.proxy.routing.RequestPath;
import nostr.sluice.proxy.upstream.ProxiedRequest;

/** Tells whether a URL that a manager signed is the one that a request was sent to. */
record RequestUrl(ProxiedRequest proxied) {
  /**
   * Stands in for {@code public_urls}. The Host header will not do: another relay could send on a
   * call that was signed for it, with its own name in that header.
   */
  private static final Set<String> LOCAL_HOSTS = Set.of("localhost", "127.0.0.1", "[::1]");

  private static final Pattern URL =
      Pattern.compile("(?i)(?:http|ws)(s?)://([^/?#]+)([^?#]*)(?:\\?([^#]*))?");

  /** NIP-86 asks for "the relay URL", so the scheme may be that of the WebSocket too. */
  boolean is(String url) {
    Matcher parts = URL.matcher(url);
    if (!parts.matches()) {
      return false;
    }
    HostAndPort signed =
        HostAndPort.parseAuthority(parts.group(2), parts.group(1).isEmpty() ? 80 : 443);
    return signed != null
        && isOwnHost(signed)
        && isOwnPort(signed)
        && isOwnPath(parts.group(3))
        && requireNonNullElse(parts.group(4), "")
            .equals(requireNonNullElse(proxied.request().query(), ""));
  }

  private boolean isOwnHost(HostAndPort signed) {
    Set<String> configured = proxied.route().settings().auth().publicHosts();
    return RelayUrl.host(signed.host())
        .filter((configured.isEmpty() ? LOCAL_HOSTS : configured)::contains)
        .isPresent();
  }

  private boolean isOwnPath(String path) {
    try {
      return new RequestPath("/" + path).names().equals(proxied.path().names());
    } catch (IllegalArgumentException brokenEscape) {
      return false;
    }
  }

  /** A reverse proxy may drop the port or replace the name, and the port is then unknown. */
  private boolean isOwnPort(HostAndPort signed) {
    HostAndPort asked =
        HostAndPort.parseAuthority(requireNonNullElse(proxied.origin().host(), ""), -1);
    return asked == null
        || asked.port() < 0
        || !asked.host().equalsIgnoreCase(signed.host())
        || asked.port() == signed.port();
  }
}
