package nostr.sluice.config.source;

import nostr.sluice.net.ServerUrl;

/** A list at an HTTP URL. Its credentials and its query are secrets, so its text has neither. */
public record UrlSource(ServerUrl url) implements GroupSource {
  public static UrlSource parse(String text) {
    boolean tls = text.regionMatches(true, 0, "https:", 0, 6);
    return new UrlSource(ServerUrl.parse(text, tls ? 443 : 80, "http", "https"));
  }

  public boolean tls() {
    return url.scheme().equals("https");
  }

  /** The path and the query, as in a request line. */
  public String requestTarget() {
    String query = url.query() == null ? "" : url.query().replaceFirst("#.*", "");
    return (url.path().isEmpty() ? "/" : url.path()) + query;
  }

  /** The scheme, the host and the port. */
  public String origin() {
    return url.scheme() + "://" + url.endpoint().authority(tls());
  }

  @Override
  public String describe() {
    return "the list at " + this;
  }

  @Override
  public String toString() {
    return origin() + url.path();
  }
}
