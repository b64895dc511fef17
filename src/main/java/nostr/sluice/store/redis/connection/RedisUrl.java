package nostr.sluice.store.redis.connection;

import static java.util.Objects.requireNonNullElse;

import nostr.sluice.net.Endpoint;
import nostr.sluice.net.ServerUrl;
import org.jspecify.annotations.Nullable;

/**
 * A {@code redis://} or {@code rediss://} URL.
 *
 * @param userInfo what stands before the {@code @}, still percent-encoded
 * @param database empty, or a slash and a number
 */
public record RedisUrl(boolean tls, @Nullable String userInfo, Endpoint server, String database) {
  /** A user and a password, either of which may be missing. */
  record Login(@Nullable String user, @Nullable String password) {
    @Override
    public String toString() {
      return "Login";
    }
  }

  /** Valkey's two schemes are other names for those of Redis. */
  public static RedisUrl parse(String text) {
    String standard = text.replaceFirst("(?i)^valkey(?=s?://)", "redis");
    ServerUrl url = ServerUrl.parse(standard, 6379, "redis", "rediss");
    if (!url.path().matches("/?|/\\d+") || url.query() != null) {
      throw new IllegalArgumentException("may end only in a database's number, such as /0");
    }
    return new RedisUrl(url.scheme().equals("rediss"), url.userInfo(), url.endpoint(), url.path());
  }

  /** As for redis-cli, user info without a colon is the password. */
  Login login() {
    String[] parts = requireNonNullElse(userInfo, "").split(":", 2);
    return new Login(parts.length == 2 ? decode(parts[0]) : null, decode(parts[parts.length - 1]));
  }

  private static @Nullable String decode(String part) {
    return part.isEmpty() ? null : ServerUrl.decodeUserInfo(part);
  }

  /** Leaves out the user info, which may hold a password. */
  @Override
  public String toString() {
    return (tls ? "rediss://" : "redis://") + server + database;
  }
}
