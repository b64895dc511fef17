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
 * <p>Twice a second it looks up the layout. A new link takes over only once it has passed its
 * probe, so stale news does no harm. Attempts overlap, so one that hangs in a black hole does not
 * put off the recovery.
 */
public final class CircuitBreaker {
  private static final long TICK_MILLIS = 500;
  private static final int OPINIONS_WHILE_DOWN = 3;

  private final Vertx vertx;
  private final RedisTarget target;
  private final RedisConnector connector;
  private final MasterDiscovery directory;
  private final OutageReporter outage;
  private final Set<MasterConnections> attempts = new HashSet<>();
  private final Promise<Void> firstOutcome = Promise.promise();
  private volatile @Nullable MasterConnections working;
  private boolean sharded;
  private boolean closed;
  private long ticker = -1;

  public CircuitBreaker(Vertx vertx, RedisTarget target, RedisHealthListener observer) {
    this.vertx = vertx;
    this.target = target;
    this.connector = new RedisConnector(vertx, target);
    this.directory = MasterDiscovery.of(target, connector);
    this.outage = new OutageReporter(observer);
  }

  /** Succeeds once Redis is known to be up, or known to be down. */
  public Future<Void> start() {
    ticker = vertx.setPeriodic(TICK_MILLIS, timer -> tick());
    tick();
    return firstOutcome.future();
  }

  public boolean isUp() {
    return working != null;
  }

  /** Whether the keys of a call must share a hash tag, as the last working link found. */
  public boolean isSharded() {
    return sharded;
  }

  public Future<Response> run(LuaScript.Call call) {
    MasterConnections link = working;
    return link == null ? Future.failedFuture(new RedisException("Redis is down")) : link.run(call);
  }

  public void close() {
    closed = true;
    vertx.cancelTimer(ticker);
    directory.close();
    List.copyOf(attempts).forEach(MasterConnections::close);
    Optional.ofNullable(working).ifPresent(MasterConnections::close);
  }

  private void tick() {
    Optional.ofNullable(working).ifPresent(MasterConnections::pingIfIdle);
    List<Future<SlotMap>> answers = directory.lookUp(isUp() ? 1 : OPINIONS_WHILE_DOWN);
    var heard = new HashSet<SlotMap>();
    for (Future<SlotMap> answer : answers) {
      answer.onSuccess(
          slotMap -> {
            if (heard.add(slotMap) && isNews(slotMap)) {
              attempt(slotMap);
            }
          });
    }
    Future.any(answers).onFailure(this::report);
  }

  private boolean isNews(SlotMap slotMap) {
    MasterConnections link = working;
    return !closed
        && (link == null
            || (!slotMap.equals(link.slotMap()) && slotMap.epoch() >= link.slotMap().epoch()));
  }

  private void attempt(SlotMap slotMap) {
    var link = new MasterConnections(vertx, target, connector, slotMap);
    attempts.add(link);
    link.failure().onFailure(cause -> failed(link, cause));
    link.probe().onSuccess(passed -> takeOver(link));
  }

  private void takeOver(MasterConnections link) {
    if (attempts.remove(link)) {
      MasterConnections previous = working;
      working = link;
      sharded = link.isSharded();
      Optional.ofNullable(previous).ifPresent(MasterConnections::retire);
      List.copyOf(attempts).forEach(MasterConnections::close);
      outage.end();
      firstOutcome.tryComplete();
    }
  }

  private void failed(MasterConnections link, Throwable cause) {
    attempts.remove(link);
    if (link == working) {
      working = null;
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
