package nostr.sluice.store.redis.failover;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.redis.client.Response;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import nostr.sluice.store.redis.connection.RedisConnector;
import nostr.sluice.store.redis.connection.RedisException;
import nostr.sluice.store.redis.connection.RedisHealthListener;
import nostr.sluice.store.redis.connection.RedisTarget;
import nostr.sluice.store.redis.script.LuaScript;
import nostr.sluice.store.redis.topology.MasterDiscovery;
import nostr.sluice.store.redis.topology.SlotMap;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one event loop supplied with a working {@link MasterConnections}. While it has none, calls
 * fail at once, and only its own probes wait for Redis.
 *
 * <p>Twice a second it looks up the masters. New connections take over only once they have passed a
 * probe, so a stale answer does no harm. Attempts overlap, so one that hangs does not delay the
 * recovery.
 */
public final class CircuitBreaker {
  private static final long TICK_MILLIS = 500;
  private static final int QUERIES_WHILE_DOWN = 3;

  private final Vertx vertx;

  private final RedisConnector connector;
  private final MasterDiscovery discovery;
  private final OutageReporter outage;
  private final Set<MasterConnections> attempts = new HashSet<>();
  private final Promise<Void> firstOutcome = Promise.promise();
  private volatile @Nullable MasterConnections active;
  private boolean sharded;
  private boolean closed;
  private long timerId = -1;

  public CircuitBreaker(Vertx vertx, RedisTarget target, RedisHealthListener listener) {
    this.vertx = vertx;

    this.connector = new RedisConnector(vertx, target);
    this.discovery = new MasterDiscovery(connector);
    this.outage = new OutageReporter(listener);
  }

  /** Succeeds once Redis is known to be up, or known to be down. */
  public Future<Void> start() {
    timerId = vertx.setPeriodic(TICK_MILLIS, timer -> tick());
    tick();
    return firstOutcome.future();
  }

  public boolean isUp() {
    return active != null;
  }

  /** Whether the keys of a call must share a hash tag, as the last successful probe found. */
  public boolean isSharded() {
    return sharded;
  }

  public Future<Response> run(LuaScript.Call call) {
    MasterConnections masters = active;
    return masters == null
        ? Future.failedFuture(new RedisException("Redis is down"))
        : masters.run(call);
  }

  public void close() {
    closed = true;
    vertx.cancelTimer(timerId);
    discovery.close();
    List.copyOf(attempts).forEach(MasterConnections::close);
    Optional.ofNullable(active).ifPresent(MasterConnections::close);
  }

  private void tick() {
    Optional.ofNullable(active).ifPresent(MasterConnections::pingIfIdle);
    List<Future<SlotMap>> answers = discovery.lookUp(isUp() ? 1 : QUERIES_WHILE_DOWN);
    var seen = new HashSet<SlotMap>();
    for (Future<SlotMap> answer : answers) {
      answer.onSuccess(
          slotMap -> {
            if (seen.add(slotMap) && isWorthTrying(slotMap)) {
              attempt(slotMap);
            }
          });
    }
    Future.any(answers).onFailure(this::report);
  }

  private boolean isWorthTrying(SlotMap slotMap) {
    MasterConnections masters = active;
    return !closed
        && (masters == null
            || (!slotMap.equals(masters.slotMap())
                && slotMap.epoch() >= masters.slotMap().epoch()));
  }

  private void attempt(SlotMap slotMap) {
    var masters = new MasterConnections(connector, slotMap);
    attempts.add(masters);
    masters.failure().onFailure(cause -> discard(masters, cause));
    masters.probe().onSuccess(isSharded -> activate(masters, isSharded));
  }

  private void activate(MasterConnections masters, boolean isSharded) {
    if (attempts.remove(masters)) {
      MasterConnections previous = active;
      active = masters;
      sharded = isSharded;
      Optional.ofNullable(previous).ifPresent(MasterConnections::closeWhenIdle);
      List.copyOf(attempts).forEach(MasterConnections::close);
      outage.end();
      firstOutcome.tryComplete();
    }
  }

  private void discard(MasterConnections masters, Throwable cause) {
    attempts.remove(masters);
    if (masters == active) {
      active = null;
    }
    report(cause);
  }

  private void report(Throwable cause) {
    if (!isUp() && !closed) {
      outage.report(cause);
    }
    firstOutcome.tryComplete();
  }
}
