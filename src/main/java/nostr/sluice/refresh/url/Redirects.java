package nostr.sluice.refresh.url;

import java.io.IOException;
import java.net.URI;
import java.util.Set;
import nostr.sluice.config.source.UrlSource;
import nostr.sluice.net.ServerUrl;

/**
 * Decides which redirects a download follows: those within one server, and from its HTTP port to
 * its HTTPS port. So Sluice sends nothing to a place that the config does not name.
 */
final class Redirects {
  static final Set<Integer> STATUSES = Set.of(301, 302, 303, 307, 308);

  private Redirects() {}

  /** Where to ask next, with the same credentials. */
  static UrlSource follow(UrlSource from, String location) throws IOException {
    UrlSource to = resolve(from, location);
    ServerUrl url = to.url();
    boolean upgrade =
        from.url().endpoint().port() == 80
            && to.tls()
            && url.endpoint().equals(from.url().endpoint().withPort(443));
    if (!upgrade && !to.origin().equals(from.origin())) {
      throw new IOException(
          "it redirects to another server, %s; if you trust that one, put its URL in the config"
              .formatted(to.origin()));
    }
    return new UrlSource(
        new ServerUrl(
            url.scheme(), from.url().userInfo(), url.endpoint(), url.path(), url.query()));
  }

  private static UrlSource resolve(UrlSource from, String location) throws IOException {
    try {
      String base = from.origin() + from.requestTarget().replaceFirst("\\?.*", "");
      // URI.resolve would drop the last segment of the path.
      return UrlSource.parse(
          location.startsWith("?")
              ? base + location
              : URI.create(base).resolve(location).toString());
    } catch (IllegalArgumentException e) {
      throw new IOException("it redirects to something that is not an HTTP URL", e);
    }
  }
}
