package nostr.sluice.proxy.session;

import static java.time.Duration.ofSeconds;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ScheduledFuture;
import java.util.function.Consumer;
import nostr.sluice.metrics.RouteMetrics;
import nostr.sluice.policy.ban.BanEnforcer;
import nostr.sluice.policy.engine.DownloadThrottle;
import nostr.sluice.policy.verdict.Verdict;
import nostr.sluice.proxy.memory.ConnectionMemoryBudget;
import nostr.sluice.proxy.wire.WebSocketMessage;
import nostr.sluice.proxy.wire.WebSocketPeer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One open WebSocket and its relay connection. Any event on either socket advances both. */
final class Session implements ConnectionMemoryBudget.Holder {
  private static final Logger LOG = LoggerFactory.getLogger(Session.class);

  /** How long a connection from a banned address has to authenticate with an exempt key. */
  private static final Duration TIME_TO_AUTHENTICATE = ofSeconds(10);

  private final SessionContext context;
  private final WebSocketPeer client;
  private final WebSocketPeer relay;
  private final SessionState state;
  private final SessionCloser closer;
  private final BanEnforcer bans;
  private final SubscriptionRevoker revoker;
  private final RelaySendQueue sendQueue;
  private final MessageDispatcher dispatcher;
  private final ClientReader clientReader;
  private final GracefulClose gracefulClose;
  private final DownloadThrottle download;
  private final RelayReader relayReader;
  private final List<KeepAlive> keepAlives;
  private final ConnectionMemoryBudget memory;
  private final Consumer<Session> onEnd;
  private RouteMetrics metrics;
  private long heldBytes;
  private boolean advancing;
  private boolean stepAgain;
  private boolean mayStillAuthenticate;
  private boolean evicted;
  private boolean ended;

  Session(
      SessionContext context,
      FloodPacer pacer,
      ConnectionMemoryBudget memory,
      Consumer<Session> onEnd) {
    this.context = context;
    this.memory = memory;
    this.onEnd = onEnd;
    client = context.clientPeer();
    relay = context.relayPeer();
    state = new SessionState(new Authenticator(context));
    closer = new SessionCloser(client, relay);
    bans = context.engine().bans();
    metrics = context.route().metrics();
    revoker = new SubscriptionRevoker(context, state, why -> disconnect(why, "no longer allowed"));
    sendQueue = new RelaySendQueue(context, new ReadGate(context, revoker), this::advance);
    dispatcher = new MessageDispatcher(context, state, revoker, sendQueue, pacer);
    clientReader = new ClientReader(context, dispatcher, sendQueue, pacer, closer, this::advance);
    gracefulClose = new GracefulClose(client, clientReader, dispatcher, state, this::advance);
    download = context.engine().throttle(context.route(), context.client(), this::advance);
    relayReader =
        new RelayReader(context, state, sendQueue.queue(), closer, download, this::advance);
    keepAlives = List.of(new KeepAlive(client), new KeepAlive(relay));
  }

  void start() {
    memory.register(this);
    metrics.opened();
    state.authenticator().challengeMessage().ifPresent(context::sendToClient);
    client.onChange(this::advance);
    relay.onChange(this::advance);
    if (bans.mayProveExemptKey(context.client(), routeName())) {
      mayStillAuthenticate = true;
      client.schedule(
          TIME_TO_AUTHENTICATE,
          () -> {
            mayStillAuthenticate = false;
            closeIfBanned();
          });
    }
    advance();
  }

  ScheduledFuture<?> schedule(Duration delay, Runnable task) {
    return client.schedule(delay, task);
  }

  void tick() {
    keepAlives.forEach(KeepAlive::tick);
  }

  void drain() {
    gracefulClose.begin(
        Verdict.RESTARTING, () -> closer.close(WebSocketMessage.RESTARTING, "restarting"));
  }

  void closeIfBanned() {
    if (!mayStillAuthenticate || !bans.mayProveExemptKey(context.client(), routeName())) {
      bans.reasonToClose(context.client(), routeName()).ifPresent(ban -> disconnect(ban, "banned"));
    }
  }

  /** A newly blocked client has its messages refused, and is disconnected a little later. */
  void applyReload() {
    if (ended) {
      return;
    }
    RouteMetrics previous = metrics;
    metrics = context.route().metrics();
    // In this order, since a removed route that shows no connection loses its plugin and groups.
    metrics.opened();
    previous.closed();
    state.authenticator().updateChallengeState();
    revoker.enforce();
    sendQueue.resume();
    closeIfBanned();
    if (blocked().isPresent()) {
      client.schedule(
          GracefulClose.GRACE, () -> blocked().ifPresent(block -> disconnect(block, "blocked")));
    }
  }

  @Override
  public String owner() {
    return context.client().ip();
  }

  @Override
  public void measure() {
    long before = heldBytes;
    heldBytes =
        ended
            ? 0
            : client.heldBytes()
                + relay.heldBytes()
                + clientReader.heldBytes()
                + sendQueue.heldBytes()
                + state.heldBytes();
    if (heldBytes != before) {
      memory.expectMessagesOf(context.route().policy().maxBytesRead(context.client()));
      memory.add(heldBytes - before);
    }
  }

  @Override
  public long heldBytes() {
    return heldBytes;
  }

  /** Ends the session at once: a graceful close would not free its memory in time. */
  @Override
  public void evict() {
    evicted = true;
    advance();
  }

  private String routeName() {
    return context.route().settings().name();
  }

  private Optional<Verdict.Refusal> blocked() {
    return context.route().policy().access().refusalIfBlocked(context.client(), null);
  }

  private void disconnect(Verdict.Refusal refusal, String closeReason) {
    gracefulClose.begin(refusal, () -> closer.refuse(refusal, closeReason));
  }

  /** A write can call this again at once. Such a nested call only asks for another step. */
  private void advance() {
    stepAgain = true;
    if (advancing || ended) {
      return;
    }
    advancing = true;
    try {
      while (stepAgain) {
        stepAgain = false;
        step();
      }
    } catch (RuntimeException | OutOfMemoryError e) {
      LOG.error("A connection failed", e);
      client.abort();
      relay.abort();
    } finally {
      advancing = false;
      if (evicted || (client.hasEnded() && relay.hasEnded())) {
        end();
      }
      measure();
    }
  }

  private void step() {
    if (evicted) {
      closer.overloaded();
      return;
    }
    relayReader.advance();
    sendQueue.advance();
    clientReader.advance();
    gracefulClose.advance();
  }

  private void end() {
    ended = true;
    memory.unregister(this);
    client.release();
    relay.release();
    clientReader.release();
    sendQueue.release();
    download.end();
    // Frees the delayed requests. The client has gone, so it never sees this reason.
    dispatcher.refuseNew(Verdict.RESTARTING);
    metrics.closed();
    onEnd.accept(this);
  }
}
