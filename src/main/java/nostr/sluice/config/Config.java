package nostr.sluice.config;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Everything that an operator can set.
 *
 * @param redis null keeps the counters in this process
 * @param warnings what is allowed, but probably not meant
 */
public record Config(
    ServerSettings server,
    AdminSettings admin,
    LogSettings log,
    @Nullable RedisSettings redis,
    GlobalPolicy policy,
    List<Route> routes,
    List<String> warnings) {}
