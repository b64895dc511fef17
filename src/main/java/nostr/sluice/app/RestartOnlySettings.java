package nostr.sluice.app;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import nostr.sluice.config.Config;
import nostr.sluice.config.RedisSettings;

/**
 * The settings that a reload cannot change, since the open sockets and files were made with them.
 */
final class RestartOnlySettings {
  private RestartOnlySettings() {}

  /**
   * Adding or removing Redis fails the reload. Rules without Redis have no {@code on_failure}, and
   * would quietly replace the one that the operator chose for the Redis that is still in use.
   */
  static void requireSameStore(Config running, Config next) {
    if ((running.redis() == null) != (next.redis() == null)) {
      throw new IllegalArgumentException(
          (next.redis() == null ? "removing" : "adding") + " redis needs a restart");
    }
  }

  static List<String> changedBetween(Config running, Config next) {
    var changed = new LinkedHashMap<String, Function<Config, Object>>();
    changed.put("listen", config -> config.server().listen());
    changed.put("admin.listen", config -> config.admin().listen());
    changed.put("state_dir", config -> Optional.ofNullable(config.stateDir()));
    changed.put("tls (on or off)", config -> config.server().tls() == null);
    changed.put("client_ip.proxy_protocol", config -> config.server().clientIp().proxyProtocol());
    changed.put(
        "redis (other than on_failure)",
        config -> Optional.ofNullable(config.redis()).map(RedisSettings::target));
    changed.values().removeIf(setting -> setting.apply(running).equals(setting.apply(next)));
    return List.copyOf(changed.keySet());
  }
}
