package nostr.sluice.config;

import nostr.sluice.config.bind.ValueTypes;
import nostr.sluice.config.definition.ValueType;
import nostr.sluice.net.Endpoint;
import nostr.sluice.net.ServerUrl;

/**
 * Where a route's relay is.
 *
 * @param path replaces the route's prefix; empty leaves the client's path as it is
 */
public record Upstream(boolean tls, Endpoint endpoint, String path) {
  public static final ValueType<Upstream> TYPE = ValueTypes.url(Upstream::parse, "ws", "wss");

  public static Upstream parse(String text) {
    boolean tls = text.regionMatches(true, 0, "wss:", 0, 4);
    ServerUrl url = ServerUrl.parse(text, tls ? 443 : 80, "ws", "wss");
    if (url.userInfo() != null || url.query() != null) {
      throw new IllegalArgumentException(
          "may hold only a host, a port and a path; the query and credentials are the client's");
    }
    return new Upstream(tls, url.endpoint(), url.path());
  }

  /** As in a Host header. */
  public String authority() {
    return endpoint.authority(tls);
  }

  @Override
  public String toString() {
    return (tls ? "wss://" : "ws://") + authority() + path;
  }
}
