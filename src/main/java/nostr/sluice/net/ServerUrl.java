package nostr.sluice.net;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.net.URLDecoder;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A server's URL. {@link URI} would refuse a container's name, such as {@code my_relay}. */
public record ServerUrl(
    String scheme,
    @Nullable String userInfo,
    Endpoint endpoint,
    String path,
    @Nullable String query) {

  private static final Pattern FORM =
      Pattern.compile(
          "(?<scheme>\\w+)://(?:(?<user>[^\\s/?#@]*)@)?(?<host>\\[[0-9A-Fa-f:.]+]|[\\w.-]+)"
              + "(?::(?<port>\\d{1,9}))?(?<path>/[!-~&&[^?#]]*)?(?<query>[?#]\\S*)?");

  /** Takes either scheme of a pair such as ws and wss. A missing port is {@code defaultPort}. */
  public static ServerUrl parse(String text, int defaultPort, String plain, String secure) {
    Matcher form = FORM.matcher(text);
    String scheme = text.toLowerCase(Locale.ROOT).replaceFirst("(?s)://.*", "");
    if (!scheme.equals(plain) && !scheme.equals(secure)) {
      throw new IllegalArgumentException("must start with %s:// or %s://".formatted(plain, secure));
    }
    if (!form.matches()) {
      throw new IllegalArgumentException(
          text.contains("@")
              ? "is not a URL; in a password, write @ as %40, / as %2F, # as %23 and ? as %3F"
              : "is not a URL; write " + scheme + "://host:port");
    }
    String port = requireNonNullElse(form.group("port"), Integer.toString(defaultPort));
    Endpoint endpoint = Endpoint.parse(form.group("host").toLowerCase(Locale.ROOT) + ":" + port);
    if (endpoint.port() == 0) {
      throw new IllegalArgumentException("has port 0, on which no server listens");
    }
    String path = requireNonNullElse(form.group("path"), "");
    return new ServerUrl(scheme, form.group("user"), endpoint, path, form.group("query"));
  }

  /** Generated passwords hold plus and percent signs, which stand for themselves if they can. */
  public static String decodeUserInfo(String part) {
    String escaped = part.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B");
    return URLDecoder.decode(escaped, UTF_8);
  }
}
