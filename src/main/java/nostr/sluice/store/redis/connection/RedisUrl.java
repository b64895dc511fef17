package nostr.sluice.store.redis.connection;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The parts of a URL that the config loader has accepted. {@link java.net.URI} would refuse some of
 * those, such as a container's name with an underscore, and quote the password as it did.
 *
 * @param loneWord whether the login is one word with no colon, which is read as the password
 * @param database empty, or a slash and a number
 */
record RedisUrl(boolean tls, Login login, boolean loneWord, RedisAddress server, String database) {
  private static final int DEFAULT_PORT = 6379;
  private static final Pattern FORM =
      Pattern.compile(
          "redis(?<tls>s)?://(?:(?:(?<user>[^:]*):)?(?<password>.*)@)?"
              + "(?<host>\\[.+]|[^:/]+)(?::(?<port>\\d+))?(?<database>/\\d*|)");

  /** A user and a password, either of which may be missing. */
  record Login(@Nullable String user, @Nullable String password) {
    @Override
    public String toString() {
      return "Login";
    }
  }

  /** As for redis-cli, a lone word before the {@code @} is the password. */
  static RedisUrl parse(String text) {
    Matcher form = FORM.matcher(text);
    if (!form.matches()) {
      throw new IllegalArgumentException("a Redis URL has the form redis://host:port");
    }
    String port = form.group("port");
    return new RedisUrl(
        form.group("tls") != null,
        new Login(decode(form.group("user")), decode(form.group("password"))),
        form.group("user") == null && form.group("password") != null,
        new RedisAddress(
            form.group("host").replaceAll("[\\[\\]]", ""),
            port == null ? DEFAULT_PORT : Integer.parseInt(port)),
        form.group("database"));
  }

  /** Generated passwords hold plus and percent signs, which stand for themselves if they can. */
  private static @Nullable String decode(@Nullable String part) {
    if (part == null || part.isEmpty()) {
      return null;
    }
    return URLDecoder.decode(
        part.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), UTF_8);
  }
}
