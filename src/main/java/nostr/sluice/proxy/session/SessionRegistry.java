package nostr.sluice.proxy.session;

import static java.time.Duration.ofMillis;
import static java.util.Objects.requireNonNull;

import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.net.NetSocket;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import nostr.sluice.policy.engine.PolicyEngine;
import nostr.sluice.proxy.memory.ConnectionMemoryBudget;
import nostr.sluice.proxy.queue.RouteQueues;
import nostr.sluice.proxy.upstream.ProxiedRequest;
import nostr.sluice.proxy.wire.WebSocketPeer;

/** The open sessions of one event loop. It applies keep-alive, bans, reloads and drain to them. */
public final class SessionRegistry {
  /** How long a session that must end waits for the relay's answers. */
  public static final Duration GRACE = GracefulClose.GRACE;

  private static final long BAN_CHECK_DELAY_MILLIS = 50;

  private final Vertx vertx;
  private final PolicyEngine engine;
  private final RouteQueues queues;
  private final Supplier<Duration> idleTimeout;
  private final Map<Session, ScheduledFuture<?>> keepAliveTimers = new HashMap<>();
  private final ConnectionMemoryBudget memory;
  private final AtomicBoolean banCheckDue = new AtomicBoolean();
  private final PausedClientQueue pausedClients;
  private boolean draining;

  public SessionRegistry(
      Vertx vertx,
      PolicyEngine engine,
      RouteQueues queues,
      ConnectionMemoryBudget memory,
      Supplier<Duration> idleTimeout) {
    this.memory = memory;
    this.vertx = vertx;
    this.engine = engine;
    this.queues = queues;
    this.pausedClients = new PausedClientQueue(vertx);
    this.idleTimeout = idleTimeout;
    Context loop = vertx.getOrCreateContext();
    engine.bans().onBan(() -> scheduleBanCheck(loop));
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
            engine.relayTime(proxied.route(), proxied.client()),
            queues,
            WebSocketPeer.client(client, deflate),
            WebSocketPeer.relay(relay));
    var session = new Session(context, new FloodPacer(pausedClients), memory, this::ended);
    scheduleTick(session);
    session.start();
    session.closeIfBanned();
    if (draining) {
      session.drain();
    }
  }

  /** Applies a reloaded config to the open sessions. */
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

  /** Bans come in bursts, and one pass over the sessions serves a whole burst. */
  private void scheduleBanCheck(Context loop) {
    if (!banCheckDue.getAndSet(true)) {
      loop.runOnContext(now -> vertx.setTimer(BAN_CHECK_DELAY_MILLIS, timer -> closeBanned()));
    }
  }

  private void closeBanned() {
    banCheckDue.set(false);
    List.copyOf(keepAliveTimers.keySet()).forEach(Session::closeIfBanned);
  }

  /** Each tick schedules the next, so that open sessions follow a reloaded timeout. */
  private void scheduleTick(Session session) {
    long period = Math.max(1, idleTimeout.get().toMillis() / KeepAlive.TICKS);
    keepAliveTimers.put(session, session.schedule(ofMillis(period), () -> tick(session)));
  }

  private void tick(Session session) {
    scheduleTick(session);
    session.tick();
  }

  private void ended(Session session) {
    requireNonNull(keepAliveTimers.remove(session)).cancel(false);
  }
}
