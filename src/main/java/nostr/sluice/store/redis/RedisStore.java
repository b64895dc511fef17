package nostr.sluice.store.redis;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.List;
import java.util.Optional;
import java.util.function.LongSupplier;
import nostr.sluice.limit.Balance;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;
import nostr.sluice.limit.LeaseStore;
import nostr.sluice.limit.Limit;
import nostr.sluice.limit.ReplicaJournal;
import nostr.sluice.limit.Store;
import nostr.sluice.store.redis.connection.RedisHealthListener;
import nostr.sluice.store.redis.connection.RedisTarget;
import nostr.sluice.store.redis.failover.CircuitBreaker;
import nostr.sluice.store.redis.spend.ChargeOutcome;
import nostr.sluice.store.redis.spend.CrossSlotCharge;
import nostr.sluice.store.redis.spend.RefusalCache;
import nostr.sluice.store.redis.spend.ScriptClient;
import org.jspecify.annotations.Nullable;

/**
 * Decides each bill within one call of {@code lua/spend.lua}, or if Redis is sharded in one call
 * for each subject. An instance serves one event loop.
 */
public final class RedisStore implements Store {
  /** With shards, a refusal may rest on a charge that is about to be given back. */
  private static final long SHARDED_TRUST_MILLIS = 1000;

  private final CircuitBreaker breaker;
  private final RefusalCache known;
  private final RedisHealthListener observer;
  private final ScriptClient scripts;

  public RedisStore(
      Vertx vertx, RedisTarget target, RefusalCache known, RedisHealthListener observer) {
    this(vertx, target, known, observer, null);
  }

  RedisStore(
      Vertx vertx,
      RedisTarget target,
      RefusalCache known,
      RedisHealthListener observer,
      @Nullable LongSupplier clockMillis) {
    this.breaker = new CircuitBreaker(vertx, target, observer);
    this.known = known;
    this.observer = observer;
    this.scripts = new ScriptClient(vertx, target, breaker, observer, clockMillis);
  }

  /** Succeeds even if Redis is down; the store then keeps trying. */
  public Future<Void> start() {
    return breaker.start();
  }

  public boolean isUp() {
    return breaker.isUp();
  }

  public void close() {
    breaker.close();
  }

  @Override
  public Optional<ChargeResult> knownRefusal(ChargeRequest chargeRequest) {
    return known.find(chargeRequest);
  }

  @Override
  public Future<ChargeResult> spend(ChargeRequest chargeRequest) {
    if (chargeRequest.charges().isEmpty() && chargeRequest.replayMarker() == null) {
      return Future.succeededFuture(ChargeResult.GRANTED);
    }
    return known
        .find(chargeRequest)
        .map(Future::succeededFuture)
        .orElseGet(() -> ask(chargeRequest));
  }

  @Override
  public Future<Balance> balance(Limit limit, String key) {
    return scripts.balance(limit, key);
  }

  @Override
  public Future<Void> reset(List<String> keys) {
    return scripts.forget(keys).onSuccess(done -> known.forget(keys));
  }

  /** On the same connection. */
  public LeaseStore leases() {
    return new RedisLeaseStore(scripts);
  }

  /** On the same connection. */
  public ReplicaJournal journal() {
    return new RedisJournal(scripts);
  }

  private Future<ChargeResult> ask(ChargeRequest chargeRequest) {
    long askedAt = known.now();
    long started = System.nanoTime();
    boolean sharded = breaker.isSharded();
    Future<ChargeOutcome> answer =
        sharded
            ? new CrossSlotCharge(scripts, chargeRequest).pay()
            : scripts.decide(chargeRequest, true).compose(ChargeOutcome::of);
    return answer.map(
        given -> {
          observer.answered(System.nanoTime() - started);
          known.learn(
              chargeRequest, given, askedAt, sharded ? SHARDED_TRUST_MILLIS : Long.MAX_VALUE);
          return given.decision();
        });
  }
}
