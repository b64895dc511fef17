package nostr.sluice.store.redis.connection;

import java.util.List;
import nostr.sluice.store.redis.connection.RedisUrl.Login;

/** Works out logins from the first URL and the {@code username} and {@code password} settings. */
final class RedisCredentials {
  private RedisCredentials() {}

  /**
   * The logins for a server that holds data. The next is tried when Redis says WRONGPASS.
   *
   * <p>With {@code password} set, {@code redis://word@host} may name a user, or may hold a password
   * that the setting overrides. So the URL's user comes first, and then the default user.
   */
  static List<Login> forNode(RedisTarget target) {
    RedisUrl url = target.urls().get(0);
    Login fromUrl = url.login();
    String password = target.password();
    if (password == null || fromUrl.password() == null) {
      String user = target.username() != null ? target.username() : fromUrl.user();
      return List.of(new Login(user, password != null ? password : fromUrl.password()));
    }
    var fromSettings = new Login(target.username(), password);
    // Redis records the user of a failed login, so the password itself is never sent as one.
    boolean oneWord = url.userInfo() != null && !url.userInfo().contains(":");
    String user =
        oneWord && !password.equals(fromUrl.password()) ? fromUrl.password() : fromUrl.user();
    // Under Sentinel, a URL that holds a password is for the sentinels, and so is its user.
    boolean settingsOnly =
        user == null || target.username() != null || target.mode() == RedisTarget.Mode.SENTINEL;
    return settingsOnly ? List.of(fromSettings) : List.of(new Login(user, password), fromSettings);
  }

  /** A sentinel has users of its own. If it has no password, its default user accepts any. */
  static Login forSentinel(RedisTarget target) {
    Login fromUrl = target.urls().get(0).login();
    return fromUrl.password() != null ? fromUrl : new Login(null, target.password());
  }
}
