package nostr.sluice.admin;

import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import nostr.sluice.config.Config;
import nostr.sluice.config.RedisSettings;
import nostr.sluice.limit.OnFailure;

/** Decides whether a load balancer should send clients to this replica. */
public final class Readiness {
  private final Supplier<Config> config;
  private final BooleanSupplier redisIsUp;
  private final BooleanSupplier anyRelayIsReachable;
  private volatile boolean draining;

  public Readiness(
      Supplier<Config> config, BooleanSupplier redisIsUp, BooleanSupplier anyRelayIsReachable) {
    this.config = config;
    this.redisIsUp = redisIsUp;
    this.anyRelayIsReachable = anyRelayIsReachable;
  }

  public void markDraining() {
    draining = true;
  }

  /** Empty if this replica is ready. */
  public Optional<String> notReadyReason() {
    RedisSettings redis = config.get().redis();
    if (draining) {
      return Optional.of("draining");
    }
    if (redis != null && redis.onFailure() == OnFailure.CLOSED && !redisIsUp.getAsBoolean()) {
      return Optional.of("Redis is down");
    }
    boolean unprobed =
        config.get().routes().stream().anyMatch(route -> !route.relay().probe().enabled());
    return unprobed || anyRelayIsReachable.getAsBoolean()
        ? Optional.empty()
        : Optional.of("no relay is reachable");
  }
}
