package nostr.sluice.app;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.dns.AddressResolverOptions;
import io.vertx.core.file.FileSystemOptions;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import nostr.sluice.limit.Store;
import nostr.sluice.proxy.ProxyServer;

/** The event loops that serve clients, one for each core. Any thread may use it. */
final class EventLoops {

  private final List<ProxyVerticle> loops = new CopyOnWriteArrayList<>();

  static VertxOptions options() {
    return new VertxOptions()
        .setEventLoopPoolSize(ProxyServer.LOOPS)
        .setPreferNativeTransport(true)
        .setFileSystemOptions(
            new FileSystemOptions()
                .setClassPathResolvingEnabled(false)
                .setFileCachingEnabled(false))
        // Docker's DNS gives ten minutes to a container's address, which changes at its next start.
        .setAddressResolverOptions(
            new AddressResolverOptions()
                .setCacheMaxTimeToLive(5)
                .setHostsRefreshPeriod(5)
                .setHostsRefreshPeriodUnit(SECONDS));
  }

  /** Succeeds when they all listen. */
  Future<?> start(Vertx vertx, ProxyVerticle.Shared shared) {
    Supplier<ProxyVerticle> loop =
        () -> {
          var next = new ProxyVerticle(shared);
          loops.add(next);
          return next;
        };
    return vertx
        .deployVerticle(loop, new DeploymentOptions().setInstances(ProxyServer.LOOPS))
        .onSuccess(deployed -> loops.get(0).followJournal());
  }

  int port() {
    return loops.get(0).port();
  }

  <T> Future<T> withStore(Function<Store, Future<T>> action) {
    return loops.get(0).withStore(action);
  }

  <T> Future<?> onEach(Function<ProxyServer, Future<T>> action) {
    return Future.join(loops.stream().map(loop -> loop.withServer(action)).toList());
  }

  Future<?> runOnEach(Consumer<ProxyServer> action) {
    return onEach(
        server -> {
          action.accept(server);
          return Future.succeededFuture();
        });
  }
}
