package nostr.sluice.admin.probe;

import static java.util.Objects.requireNonNull;

import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.http.WebSocketClient;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import nostr.sluice.config.RelayRequests;
import nostr.sluice.config.Route;
import nostr.sluice.metrics.Metrics;
import nostr.sluice.nostr.Signer;

/** Keeps one probe running for each route that enables it. All run on one event loop. */
public final class ProbeScheduler {
  private final Context loop;
  private final Metrics metrics;
  private final WebSocketClient client;
  private final Signer defaultKey = Signer.random();
  private final Map<String, RelayProbe> byRoute = new ConcurrentHashMap<>();

  public ProbeScheduler(Vertx vertx, Metrics metrics) {
    this.loop = vertx.getOrCreateContext();
    this.metrics = metrics;
    this.client = vertx.createWebSocketClient(RelayRequests.clientOptions());
  }

  /** Probes these routes from now on, and no others. A route that stays keeps its last result. */
  public void update(List<Route> routes) {
    List<Route> probed = routes.stream().filter(route -> route.relay().probe().enabled()).toList();
    loop.runOnContext(
        now -> {
          for (Route route : probed) {
            byRoute.computeIfAbsent(route.name(), this::newProbe).restart(route);
          }
          var removed = new HashSet<>(byRoute.keySet());
          probed.forEach(route -> removed.remove(route.name()));
          removed.forEach(name -> requireNonNull(byRoute.remove(name)).stop());
        });
  }

  /** Succeeds once no probe will connect again, which must be before Vert.x closes their client. */
  public Future<Void> stop() {
    update(List.of());
    Promise<Void> stopped = Promise.promise();
    loop.runOnContext(stopped::complete);
    return stopped.future();
  }

  /** Whether any relay passed its last open check. */
  public boolean anyReachable() {
    return byRoute.values().stream().anyMatch(RelayProbe::isReachable);
  }

  /** What the probes have found amiss in the settings of these routes. */
  public List<String> warnings(List<Route> routes) {
    return routes.stream()
        .flatMap(
            route ->
                Optional.ofNullable(byRoute.get(route.name()))
                    .flatMap(probe -> probe.warning(route))
                    .stream())
        .toList();
  }

  private RelayProbe newProbe(String name) {
    return new RelayProbe(
        loop.owner(),
        metrics.probe(name),
        route -> new ProbeRun(loop.owner(), client, route, defaultKey),
        new CompressionCheck(client));
  }
}
