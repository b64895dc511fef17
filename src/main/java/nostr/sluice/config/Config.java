package nostr.sluice.config;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Everything that an operator can set.
 *
 * @param redis null keeps the counters in this process
 * @param stateDir null keeps nothing over a restart
 * @param warnings what is allowed, but probably not meant
 */
public record Config(
    ServerSettings server,
    AdminSettings admin,
    LogSettings log,
    @Nullable RedisSettings redis,
    @Nullable Path stateDir,
    GlobalPolicy policy,
    List<Route> routes,
    List<String> warnings) {
  public Config withWarnings(List<String> all) {
    return new Config(server, admin, log, redis, stateDir, policy, routes, all);
  }
}
