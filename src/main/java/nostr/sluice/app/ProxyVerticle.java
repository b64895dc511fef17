package nostr.sluice.app;

import static java.time.Duration.ofMillis;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.VerticleBase;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Function;
import nostr.sluice.limit.ReplicaBroadcast;
import nostr.sluice.limit.ReplicaJournal;
import nostr.sluice.limit.Store;
import nostr.sluice.plugin.PluginRegistry;
import nostr.sluice.policy.ban.BanRegistry;
import nostr.sluice.policy.engine.ConnectionLimiter;
import nostr.sluice.policy.engine.EngineClock;
import nostr.sluice.policy.engine.PolicyEngine;
import nostr.sluice.proxy.ProxyServer;
import nostr.sluice.proxy.routing.RouteTable;

/** One event loop's share of the client port, with its own storage. */
final class ProxyVerticle extends VerticleBase {
  private static final Duration SYNC_PERIOD = ofMillis(250);

  /** What all event loops have in common. */
  record Commons(
      RouteTable routeTable,
      StoreFactory stores,
      ReplicaBroadcast broadcast,
      BanRegistry bans,
      PluginRegistry plugins) {}

  private final Commons commons;
  private final Promise<StoreFactory.Storage> storage = Promise.promise();
  private final Promise<ProxyServer> server = Promise.promise();
  private volatile int port;

  ProxyVerticle(Commons commons) {
    this.commons = commons;
  }

  /** The bans in Redis are known before the first client is let in. */
  @Override
  public Future<?> start() {
    return commons
        .stores()
        .open(vertx)
        .onSuccess(storage::complete)
        .compose(opened -> sync(opened).map(synced -> serverOn(opened)))
        .onSuccess(server::complete)
        .compose(ProxyServer::listen)
        .onSuccess(bound -> port = bound);
  }

  @Override
  public Future<?> stop() {
    return storage.future().onSuccess(opened -> opened.close().run());
  }

  int port() {
    return port;
  }

  /** Makes this the loop that keeps the noticeboard in step with the other replicas. */
  void followJournal() {
    context.runOnContext(
        now -> storage.future().onSuccess(opened -> opened.journal().ifPresent(this::follow)));
  }

  private void follow(ReplicaJournal journal) {
    vertx.setTimer(
        SYNC_PERIOD.toMillis(),
        due -> commons.broadcast().sync(journal).onSuccess(synced -> follow(journal)));
  }

  /** Runs an action on this loop, from any thread. */
  <T> Future<T> withServer(Function<ProxyServer, Future<T>> action) {
    return on(server, action);
  }

  /** Runs an action on this loop, from any thread. */
  <T> Future<T> withStore(Function<Store, Future<T>> action) {
    return on(storage, opened -> action.apply(opened.store()));
  }

  private ProxyServer serverOn(StoreFactory.Storage opened) {
    vertx.setPeriodic(
        ConnectionLimiter.TICK.toMillis(), timer -> opened.connectionLimiter().renewLeases());
    var engine =
        new PolicyEngine(
            opened.store(),
            new SystemClock(vertx),
            commons.bans(),
            opened.connectionLimiter(),
            commons.plugins().on(context));
    return new ProxyServer(vertx, commons.routeTable(), engine);
  }

  private Future<Void> sync(StoreFactory.Storage opened) {
    return opened.journal().map(commons.broadcast()::sync).orElse(Future.succeededFuture());
  }

  private record SystemClock(Vertx vertx) implements EngineClock {
    @Override
    public Instant instant() {
      return Instant.now();
    }

    @Override
    public Future<Void> sleep(Duration time) {
      return vertx.timer(Math.max(1, time.toMillis()));
    }
  }

  private <P, T> Future<T> on(Promise<P> part, Function<P, Future<T>> action) {
    Promise<T> result = Promise.promise();
    context.runOnContext(now -> part.future().compose(action).onComplete(result));
    return result.future();
  }
}
