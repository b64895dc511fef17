package nostr.sluice.admin;

import static java.util.stream.Collectors.toUnmodifiableSet;

import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import nostr.sluice.config.Config;
import nostr.sluice.config.RedisSettings;
import nostr.sluice.limit.OnFailure;
import nostr.sluice.policy.client.ConfiguredGroup;

/** Decides whether a load balancer should send clients to this replica. */
public final class Readiness {
  private final Supplier<Config> config;
  private final BooleanSupplier anyRedisMasterIsUp;
  private final BooleanSupplier anyRelayIsReachable;

  /** Only these are waited for. A reload reaches all replicas, and must not make all unready. */
  private volatile Set<String> groupsAwaitedAtStart;

  private volatile boolean draining;

  public Readiness(
      Supplier<Config> config,
      BooleanSupplier anyRedisMasterIsUp,
      BooleanSupplier anyRelayIsReachable) {
    this.config = config;
    this.anyRedisMasterIsUp = anyRedisMasterIsUp;
    this.anyRelayIsReachable = anyRelayIsReachable;
    groupsAwaitedAtStart = unloadedGroups().collect(toUnmodifiableSet());
  }

  public void markDraining() {
    draining = true;
  }

  /** Call it after a reload, so that a group that leaves and comes back is not waited for again. */
  public void reloaded() {
    groupsAwaitedAtStart = awaitedGroups().collect(toUnmodifiableSet());
  }

  /** Empty if this replica is ready. */
  public Optional<String> notReadyReason() {
    RedisSettings redis = config.get().redis();
    if (draining) {
      return Optional.of("draining");
    }
    // All replicas lose a master together, and can still serve the clients of the other masters.
    if (redis != null
        && redis.onFailure() == OnFailure.CLOSED
        && !anyRedisMasterIsUp.getAsBoolean()) {
      return Optional.of("Redis is down");
    }
    Optional<String> awaited = awaitedGroups().findFirst();
    if (awaited.isPresent()) {
      return Optional.of("group " + awaited.get() + " is not loaded yet");
    }
    boolean unprobed =
        config.get().routes().stream().anyMatch(route -> !route.relay().probe().enabled());
    return unprobed || anyRelayIsReachable.getAsBoolean()
        ? Optional.empty()
        : Optional.of("no relay is reachable");
  }

  private Stream<String> awaitedGroups() {
    return unloadedGroups().filter(groupsAwaitedAtStart::contains);
  }

  private Stream<String> unloadedGroups() {
    return config.get().policy().groups().stream()
        .filter(group -> !group.isLoaded())
        .map(ConfiguredGroup::name);
  }
}
