package nostr.sluice.store.redis.connection;

import java.util.List;
import nostr.sluice.store.redis.connection.RedisUrl.Login;
import org.jspecify.annotations.Nullable;

/**
 * Works out the credentials from the first URL and the {@code username} and {@code password}
 * settings.
 */
record RedisCredentials(RedisTarget target, RedisUrl url) {
  /**
   * The logins for a server that holds data. The next is tried when Redis says WRONGPASS.
   *
   * <p>With {@code password} set, {@code redis://word@host} may name a user, or may hold a password
   * that the setting overrides. So the URL's user comes first, and then the default user.
   */
  List<Login> forNode() {
    String password = target.password();
    if (password == null || url.login().password() == null) {
      String user = target.username() != null ? target.username() : url.login().user();
      return List.of(new Login(user, password != null ? password : url.login().password()));
    }
    var fromSettings = new Login(target.username(), password);
    String user = userInUrl(password);
    // Under Sentinel, a URL that holds a password is for the sentinels, and so is its user.
    boolean settingsAlone =
        user == null || target.username() != null || target.mode() == RedisTarget.Mode.SENTINEL;
    return settingsAlone ? List.of(fromSettings) : List.of(new Login(user, password), fromSettings);
  }

  /** A sentinel has users of its own. If it has no password, its default user accepts any. */
  Login forSentinel() {
    return url.login().password() != null ? url.login() : new Login(null, target.password());
  }

  /** Redis records the user of a failed login, so the password itself is never sent as one. */
  private @Nullable String userInUrl(String password) {
    return url.loneWord() && !password.equals(url.login().password())
        ? url.login().password()
        : url.login().user();
  }
}
