package nostr.sluice.store.redis.failover;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.redis.client.Response;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import nostr.sluice.net.Endpoint;
import nostr.sluice.store.redis.connection.PipelinedConnection;
import nostr.sluice.store.redis.connection.RedisConnector;
import nostr.sluice.store.redis.connection.RedisException;
import nostr.sluice.store.redis.connection.RedisHealthListener;
import nostr.sluice.store.redis.connection.RedisTarget;
import nostr.sluice.store.redis.script.LuaScript;
import nostr.sluice.store.redis.topology.MasterDiscovery;
import nostr.sluice.store.redis.topology.SlotMap;

/**
 * Sends each call of one event loop to the master that holds its keys. While that master is down,
 * the call fails at once, and only probes wait for the master.
 *
 * <p>Twice a second it looks up the masters, and probes those that are not up. A master takes over
 * slots only once it has passed a probe, so a stale answer does no harm. One that fails its probe
 * takes them only if their old master has answered MOVED, and that is then an outage.
 */
public final class MasterRouter {
  private static final long TICK_MILLIS = 500;
  private static final int QUERIES_WHILE_DOWN = 3;

  private final RedisConnector connector;
  private final MasterDiscovery discovery;
  private final MasterConnections connections;
  private final CallSender sender;
  private final OutageReporter outages;
  private final Promise<Void> started = Promise.promise();
  private SlotMap slotMap = SlotMap.EMPTY;
  private boolean allUp;
  private boolean anyUp;
  private boolean sharded;
  private boolean closed;
  private long timerId = -1;

  public MasterRouter(Vertx vertx, RedisTarget target, RedisHealthListener listener) {
    this.connector = new RedisConnector(vertx, target);
    this.discovery = new MasterDiscovery(connector);
    this.connections = new MasterConnections(connector, this::onMasterFailure);
    this.sender = new CallSender(connector, connections);
    this.outages = new OutageReporter(listener, connections);
  }

  /** Succeeds once each master is known to be up or down, or none can be found. */
  public Future<Void> start() {
    timerId = connector.vertx().setPeriodic(TICK_MILLIS, timer -> tick());
    tick();
    return started.future();
  }

  /** Whether every slot has a master that is up. */
  public boolean isUp() {
    return allUp;
  }

  public boolean isAnyMasterUp() {
    return anyUp;
  }

  /** Takes the full key. */
  public boolean canReach(String key) {
    return anyUp && slotMap.masterOf(key).filter(connections::isUp).isPresent();
  }

  /** Whether the keys of a call must share a hash tag, as the last successful probe found. */
  public boolean isSharded() {
    return sharded;
  }

  public Future<Response> run(LuaScript.Call call) {
    Endpoint master = slotMap.masterOf(call.keys().get(0)).orElse(null);
    PipelinedConnection connection = master == null ? null : connections.connectionTo(master);
    return connection == null
        ? Future.failedFuture(new RedisException("Redis is down"))
        : sender.send(call, connection);
  }

  public void close() {
    closed = true;
    connector.vertx().cancelTimer(timerId);
    discovery.close();
    connections.close();
  }

  private void tick() {
    connections.closeIdleExcept(slotMap.masters());
    connections.pingIfIdle();
    List<Future<SlotMap>> answers = discovery.lookUp(allUp ? 1 : QUERIES_WHILE_DOWN);
    var seen = new HashSet<SlotMap>();
    for (Future<SlotMap> lookUp : answers) {
      lookUp.onSuccess(
          answer -> {
            if (seen.add(answer) && isWorthTrying(answer)) {
              update(answer);
              answer.masters().forEach(master -> probeUnlessUp(master, answer));
            }
          });
    }
    Future.any(answers).onFailure(this::onLookUpFailure);
  }

  private boolean isWorthTrying(SlotMap answer) {
    return !closed && (!allUp || answer.epoch() >= slotMap.epoch());
  }

  private void probeUnlessUp(Endpoint master, SlotMap answer) {
    if (closed || connections.isUp(master)) {
      return;
    }
    String key = answer.keyOn(master, WriteProbe.prefix(connector.target()));
    connections
        .probe(master, key)
        .onComplete(
            isSharded -> {
              if (isWorthTrying(answer)) {
                sharded = isSharded;
                update(answer);
              }
            },
            cause -> {
              if (isWorthTrying(answer) && connections.isDownWithMovedSlots(master)) {
                update(answer);
              }
              // If the master was to replace one that is down, this is why that outage goes on.
              onMasterFailure(slotMap.masterOf(key).orElse(master), cause);
            });
  }

  private void update(SlotMap answer) {
    Set<Endpoint> replaced = new HashSet<>(slotMap.masters());
    slotMap =
        slotMap.updatedBy(
            answer, master -> connections.isUp(master) || connections.isDownWithMovedSlots(master));
    connections.forgetMovesTo(slotMap.masters());
    replaced.removeAll(slotMap.masters());
    // A hung master that wakes up could pass an old probe, before it learns that it was replaced.
    replaced.stream().filter(master -> !connections.isUp(master)).forEach(connections::close);
    outages.update(slotMap);
    refreshState();
  }

  private void onMasterFailure(Endpoint master, Throwable cause) {
    if (!closed) {
      outages.masterFailed(slotMap, master, cause);
      refreshState();
    }
  }

  private void onLookUpFailure(Throwable cause) {
    if (!closed) {
      outages.reportIfAllAreDown(slotMap, cause);
    }
    started.tryComplete();
  }

  private void refreshState() {
    Set<Endpoint> masters = slotMap.masters();
    anyUp = masters.stream().anyMatch(connections::isUp);
    allUp = slotMap.isComplete() && masters.stream().allMatch(connections::isUp);
    if (masters.stream().allMatch(each -> connections.isUp(each) || connections.isDown(each))) {
      started.tryComplete();
    }
  }
}
