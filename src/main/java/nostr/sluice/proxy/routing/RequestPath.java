package nostr.sluice.proxy.routing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import nostr.sluice.config.Route;

/**
 * A request's path, normalized as the most lenient relay would: escapes decoded, dot segments
 * resolved, repeated slashes ignored. So no spelling reaches a relay under another route's rules.
 */
public final class RequestPath {
  private static final Pattern SEGMENT =
      Pattern.compile(
          "(?:/|\\\\|%2f|%5c)(.*?)(?=/|\\\\|%2f|%5c|$)", Pattern.CASE_INSENSITIVE | Pattern.DOTALL);

  /** The raw form starts with its separator. */
  private record Segment(String raw, String name) {}

  private final List<Segment> segments = new ArrayList<>();

  /** Throws {@link IllegalArgumentException} if the text is not a path. */
  public RequestPath(String raw) {
    if (!raw.startsWith("/") || raw.contains("#")) {
      throw new IllegalArgumentException("a path starts with a slash, and has no fragment");
    }
    Matcher segment = SEGMENT.matcher(raw);
    while (segment.find()) {
      String name = URLDecoder.decode(segment.group(1).replace("+", "%2B"), UTF_8);
      if (name.equals("..") && !segments.isEmpty()) {
        segments.remove(segments.size() - 1);
      } else if (!name.equals(".") && !name.equals("..")) {
        segments.add(new Segment(segment.group(), name));
      }
    }
  }

  public List<String> names() {
    return segments.stream().map(Segment::name).filter(name -> !name.isEmpty()).toList();
  }

  /** The path for the relay: as the client spelt it, under the upstream's path if that has one. */
  public String forRelay(Route route) {
    String base = route.relay().upstream().path();
    int from = 0;
    for (int left = base.isEmpty() ? 0 : route.match().path().size(); left > 0; from++) {
      left -= segments.get(from).name().isEmpty() ? 0 : 1;
    }
    String rest = segments.stream().skip(from).map(Segment::raw).collect(joining());
    if (rest.isEmpty() || (rest.equals("/") && from == 0)) {
      return base.isEmpty() ? "/" : base;
    }
    return base.replaceFirst("/$", "") + rest.replaceFirst("^(?:\\\\|%..)", "/");
  }
}
