package nostr.sluice.store.redis;

import static java.time.Duration.ofMillis;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import nostr.sluice.limit.Balance;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;
import nostr.sluice.limit.LeaseStore;
import nostr.sluice.limit.Limit;
import nostr.sluice.limit.ReplicaJournal;
import nostr.sluice.limit.SharedStore;
import nostr.sluice.store.redis.connection.RedisHealthListener;
import nostr.sluice.store.redis.connection.RedisTarget;
import nostr.sluice.store.redis.failover.MasterRouter;
import nostr.sluice.store.redis.script.LuaScript;
import nostr.sluice.store.redis.script.PackedArguments;
import nostr.sluice.store.redis.script.ScriptClient;
import nostr.sluice.store.redis.spend.ChargeSender;
import nostr.sluice.store.redis.spend.RefusalCache;
import org.jspecify.annotations.Nullable;

/**
 * Counters in Redis. A charge request is decided within one call of {@code lua/spend.lua}, or if
 * Redis is sharded in one call for each hash tag. An instance serves one event loop, and its leases
 * and journal use the same connections.
 */
public final class RedisStore implements SharedStore {
  /** How long a refusal is cached with shards, where its cause may be about to be refunded. */
  private static final long SHARDED_CACHE_MILLIS = 1000;

  /** Keeps a large reset from blocking Redis for long. */
  private static final int MAX_KEYS_PER_DELETE = 1000;

  private final MasterRouter router;
  private final RefusalCache refusals;
  private final ScriptClient scripts;
  private final ChargeSender sender;

  /** Only tests give a clock. Without one, the time is Redis's own. */
  public RedisStore(
      Vertx vertx,
      RedisTarget target,
      RefusalCache refusals,
      RedisHealthListener listener,
      @Nullable LongSupplier clockMillis) {
    this.router = new MasterRouter(vertx, target, listener);
    this.refusals = refusals;
    this.scripts = new ScriptClient(target, router::run, listener, clockMillis);
    this.sender = new ChargeSender(vertx, scripts, router);
  }

  /** Succeeds even if Redis is down; the store then keeps trying. */
  public Future<Void> start() {
    return router.start();
  }

  @Override
  public boolean isUp() {
    return router.isUp();
  }

  @Override
  public boolean canReach(String key) {
    return router.canReach(scripts.target().key(key));
  }

  public void close() {
    router.close();
  }

  @Override
  public Optional<ChargeResult> knownRefusal(ChargeRequest request) {
    return refusals.find(request);
  }

  @Override
  public Future<ChargeResult> spend(ChargeRequest request, Fallback fallback) {
    if (request.charges().isEmpty() && request.replayMarker() == null) {
      return Future.succeededFuture(ChargeResult.GRANTED);
    }
    Optional<ChargeResult> known = refusals.find(request);
    return known.isPresent() ? Future.succeededFuture(known.get()) : send(request, fallback);
  }

  @Override
  public Future<Balance> balance(Limit limit, String key, @Nullable String shareKey) {
    Buffer charge = new PackedArguments().charge(limit, limit.burst()).bytes();
    return scripts
        .run(
            LuaScript.BALANCE,
            shareKey == null ? List.of(key) : List.of(key, shareKey),
            List.of(charge))
        .map(reply -> new Balance(reply.get(0).toLong(), ofMillis(reply.get(1).toLong())));
  }

  @Override
  public Future<Void> reset(List<String> keys) {
    Function<String, String> shard = router.isSharded() ? scripts::hashTag : key -> "";
    Future<?> done = Future.succeededFuture();
    for (List<String> group : keys.stream().collect(Collectors.groupingBy(shard)).values()) {
      for (int from = 0; from < group.size(); from += MAX_KEYS_PER_DELETE) {
        List<String> part = group.subList(from, Math.min(group.size(), from + MAX_KEYS_PER_DELETE));
        done = done.compose(previous -> scripts.run(LuaScript.DELETE_COUNTERS, part, List.of()));
      }
    }
    return done.<Void>mapEmpty().onSuccess(deleted -> refusals.remove(keys));
  }

  public LeaseStore leases() {
    return new RedisLeaseStore(scripts);
  }

  public ReplicaJournal journal() {
    return new RedisJournal(scripts);
  }

  private Future<ChargeResult> send(ChargeRequest request, Fallback fallback) {
    long sentAt = refusals.now();
    long startNanos = System.nanoTime();
    long maxAgeMillis = router.isSharded() ? SHARDED_CACHE_MILLIS : Long.MAX_VALUE;
    return sender
        .spend(request, fallback)
        .map(
            decision -> {
              if (decision.byRedis()) {
                scripts.listener().answered(System.nanoTime() - startNanos);
                refusals.add(request, decision.result(), sentAt, maxAgeMillis);
              }
              return decision.result();
            });
  }
}
