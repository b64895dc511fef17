package nostr.sluice.app;

import static java.util.Objects.requireNonNull;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import nostr.sluice.config.Config;
import nostr.sluice.config.RedisSettings;
import nostr.sluice.config.bind.ValueParsers;
import nostr.sluice.limit.FallbackLeaseStore;
import nostr.sluice.limit.FallbackStore;
import nostr.sluice.limit.LeaseStore;
import nostr.sluice.limit.LocalLeaseStore;
import nostr.sluice.limit.ReplicaJournal;
import nostr.sluice.limit.Store;
import nostr.sluice.metrics.Metrics;
import nostr.sluice.policy.engine.ConnectionLimiter;
import nostr.sluice.store.memory.MemoryStore;
import nostr.sluice.store.redis.RedisStore;
import nostr.sluice.store.redis.connection.RedisTarget;
import nostr.sluice.store.redis.spend.RefusalCache;
import org.jspecify.annotations.Nullable;

/** Gives each event loop its stores: in memory, or in Redis with memory as the fallback. */
final class StoreFactory {
  /**
   * What one event loop keeps its state in.
   *
   * @param journal empty without Redis, when there is no other replica to tell
   */
  record LoopStores(
      Store store,
      ConnectionLimiter connectionLimiter,
      Optional<ReplicaJournal> journal,
      Runnable close) {}

  private record Redis(RedisTarget target, RefusalCache refusals, RedisHealth health) {}

  private final MemoryStore memory;
  private final LeaseStore leases = new LocalLeaseStore();
  private final @Nullable Redis redis;

  StoreFactory(Supplier<Config> config, MemoryStore memory, Metrics metrics) {
    RedisSettings settings = config.get().redis();
    Supplier<String> onFailure =
        () -> ValueParsers.word(requireNonNull(config.get().redis()).onFailure());
    this.memory = memory;
    this.redis =
        settings == null
            ? null
            : new Redis(settings.target(), new RefusalCache(), new RedisHealth(metrics, onFailure));
  }

  /** Whether every key in Redis can be reached. True too when there is no Redis. */
  boolean redisIsUp() {
    return redis == null || redis.health().isUp();
  }

  /** True too when there is no Redis. */
  boolean anyRedisMasterIsUp() {
    return redis == null || redis.health().isAnyMasterUp();
  }

  /** What is down while the rest of a Redis cluster works. */
  List<String> partialRedisOutages() {
    return redis == null ? List.of() : redis.health().partialOutages();
  }

  /** Makes the next message ask Redis again, since a counter there may have been reset. */
  void clearRefusalCache() {
    if (redis != null) {
      redis.refusals().clear();
    }
  }

  /** To be called on the event loop that will use it. */
  Future<LoopStores> open(Vertx vertx) {
    if (redis == null) {
      return Future.succeededFuture(
          new LoopStores(
              memory, new ConnectionLimiter(leases, leases), Optional.empty(), () -> {}));
    }
    var shared = new RedisStore(vertx, redis.target(), redis.refusals(), redis.health(), null);
    return shared
        .start()
        .map(
            new LoopStores(
                new FallbackStore(shared, memory, redis.health()::fellBack),
                new ConnectionLimiter(new FallbackLeaseStore(shared.leases(), leases), leases),
                Optional.of(shared.journal()),
                shared::close));
  }
}
