package nostr.sluice.proxy.session;

import static java.util.Objects.requireNonNull;

import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.net.NetSocket;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import nostr.sluice.policy.engine.PolicyEngine;
import nostr.sluice.proxy.memory.ConnectionMemoryBudget;
import nostr.sluice.proxy.upstream.ProxiedRequest;
import nostr.sluice.proxy.wire.WebSocketPeer;

/** The sessions of one event loop. */
public final class SessionRegistry {
  /** How long a session that must end waits for the relay's answers. */
  public static final Duration GRACE = GracefulClose.GRACE;

  private static final long BAN_SWEEP_MILLIS = 50;

  private final Vertx vertx;
  private final PolicyEngine engine;
  private final Supplier<Duration> idleTimeout;
  private final Map<Session, Long> keepAliveTimers = new HashMap<>();
  private final ConnectionMemoryBudget memory;
  private final AtomicBoolean sweepDue = new AtomicBoolean();
  private final PausedClientQueue pausedClients;
  private boolean draining;

  public SessionRegistry(
      Vertx vertx,
      PolicyEngine engine,
      ConnectionMemoryBudget memory,
      Supplier<Duration> idleTimeout) {
    this.memory = memory;
    this.vertx = vertx;
    this.engine = engine;
    this.pausedClients = new PausedClientQueue(vertx);
    this.idleTimeout = idleTimeout;
    Context loop = vertx.getOrCreateContext();
    engine.bans().onBan(() -> sweepSoon(loop));
  }

  /** Takes over two sockets that have just been upgraded. */
  public void open(ProxiedRequest proxied, NetSocket client, NetSocket relay, boolean deflate) {
    var context =
        new SessionContext(
            proxied.route(),
            proxied.client(),
            proxied.hosts(),
            deflate,
            engine,
            WebSocketPeer.client(client, deflate),
            WebSocketPeer.relay(relay));
    var session = new Session(context, new ReadPacer(pausedClients), memory, this::ended);
    scheduleTick(session);
    session.start();
    session.closeIfBanned();
    if (draining) {
      session.drain();
    }
  }

  /** Holds the open sessions to a config that has just been reloaded. */
  public void applyReload() {
    List.copyOf(keepAliveTimers.keySet()).forEach(Session::applyReload);
    engine.retryDelayed();
  }

  /** Spreads the closes over a period, so that the clients do not all come back at once. */
  public void drain(Duration period) {
    draining = true;
    long index = 0;
    for (Session session : keepAliveTimers.keySet()) {
      vertx.setTimer(
          1 + period.toMillis() * index++ / keepAliveTimers.size(), timer -> session.drain());
    }
  }

  /** Bans come in waves, and one pass over the sessions serves a whole wave. */
  private void sweepSoon(Context loop) {
    if (!sweepDue.getAndSet(true)) {
      loop.runOnContext(now -> vertx.setTimer(BAN_SWEEP_MILLIS, timer -> sweep()));
    }
  }

  private void sweep() {
    sweepDue.set(false);
    List.copyOf(keepAliveTimers.keySet()).forEach(Session::closeIfBanned);
  }

  /** One tick at a time, so that open sessions follow a reloaded timeout. */
  private void scheduleTick(Session session) {
    long period = Math.max(1, idleTimeout.get().toMillis() / KeepAlive.TICKS);
    keepAliveTimers.put(
        session,
        vertx.setTimer(
            period,
            timer -> {
              scheduleTick(session);
              session.tick();
            }));
  }

  private void ended(Session session) {
    vertx.cancelTimer(requireNonNull(keepAliveTimers.remove(session)));
  }
}
