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
import nostr.sluice.policy.ban.BanLists;
import nostr.sluice.policy.engine.ConnectionLimiter;
import nostr.sluice.policy.engine.EngineClock;
import nostr.sluice.policy.engine.PolicyEngine;
import nostr.sluice.policy.key.FingerprintSecret;
import nostr.sluice.proxy.ProxyServer;
import nostr.sluice.proxy.management.ManagementEndpoint;
import nostr.sluice.proxy.queue.RouteQueues;
import nostr.sluice.proxy.routing.RouteTable;

/** Serves the client port on one event loop, with its own engine and Redis connection. */
final class ProxyVerticle extends VerticleBase {
  private static final Duration SYNC_PERIOD = ofMillis(250);

  /** What all event loops have in common. */
  record Shared(
      RouteTable routeTable,
      RouteQueues queues,
      StoreFactory stores,
      ReplicaBroadcast broadcast,
      FingerprintSecret secret,
      BanLists bans,
      PluginRegistry plugins) {}

  private final Shared shared;
  private final Promise<StoreFactory.LoopStores> stores = Promise.promise();
  private final Promise<ProxyServer> server = Promise.promise();
  private volatile int port;

  ProxyVerticle(Shared shared) {
    this.shared = shared;
  }

  /** The bans and the secret in Redis are known before the first client is let in. */
  @Override
  public Future<?> start() {
    return shared
        .stores()
        .open(vertx)
        .onSuccess(stores::complete)
        .compose(opened -> sync(opened).map(synced -> serverOn(opened)))
        .onSuccess(server::complete)
        .compose(ProxyServer::listen)
        .onSuccess(bound -> port = bound)
        // Vert.x would only close the Redis sockets, which the store would log as an outage.
        .onFailure(cause -> stop());
  }

  @Override
  public Future<?> stop() {
    return stores.future().onSuccess(opened -> opened.close().run());
  }

  int port() {
    return port;
  }

  /** Makes this the loop that exchanges bans and resets with the other replicas. */
  void followJournal() {
    context.runOnContext(
        now -> stores.future().onSuccess(opened -> opened.journal().ifPresent(this::follow)));
  }

  private void follow(ReplicaJournal journal) {
    vertx.setTimer(
        SYNC_PERIOD.toMillis(),
        due -> shared.broadcast().sync(journal).onSuccess(synced -> follow(journal)));
  }

  /** Runs an action on this loop, from any thread. */
  <T> Future<T> withServer(Function<ProxyServer, Future<T>> action) {
    return on(server, action);
  }

  /** Runs an action on this loop, from any thread. */
  <T> Future<T> withStore(Function<Store, Future<T>> action) {
    return on(stores, opened -> action.apply(opened.store()));
  }

  private ProxyServer serverOn(StoreFactory.LoopStores opened) {
    vertx.setPeriodic(
        ConnectionLimiter.TICK.toMillis(), timer -> opened.connectionLimiter().renewLeases());
    var engine =
        new PolicyEngine(
            opened.store(),
            new SystemClock(vertx),
            shared.secret(),
            shared.bans().bans(),
            opened.connectionLimiter(),
            shared.plugins().on(context));
    var management =
        new ManagementEndpoint(shared.routeTable()::config, shared.bans(), opened.store());
    return new ProxyServer(vertx, shared.routeTable(), engine, shared.queues(), management);
  }

  private Future<Void> sync(StoreFactory.LoopStores opened) {
    return opened.journal().map(shared.broadcast()::sync).orElse(Future.succeededFuture());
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
