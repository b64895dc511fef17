package nostr.sluice.proxy.queue;

import static java.util.Objects.requireNonNull;

import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.http.WebSocketClient;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.ConcurrentHashMap;
import nostr.sluice.config.QueueSettings;
import nostr.sluice.config.RelayRequests;
import nostr.sluice.config.Route;
import nostr.sluice.config.Upstream;
import nostr.sluice.metrics.Metrics;
import nostr.sluice.metrics.ProbeMetrics;
import nostr.sluice.queue.ReadQueue;

/** One {@link ReadQueue} for each route, shared by all event loops. It outlasts a reload. */
public final class RouteQueues {
  private record Entry(Upstream upstream, ReadQueue queue, QueueProber prober) {}

  private final Context loop;
  private final WebSocketClient client;
  private final Metrics metrics;
  private final Map<String, Entry> byRoute = new ConcurrentHashMap<>();

  public RouteQueues(Vertx vertx, Metrics metrics) {
    this.loop = vertx.getOrCreateContext();
    this.metrics = metrics;
    this.client = vertx.createWebSocketClient(RelayRequests.clientOptions());
  }

  /** To be called before these routes are in force. */
  public void update(List<Route> routes) {
    for (Route route : routes) {
      Entry entry = byRoute.get(route.name());
      if (entry == null || !entry.upstream.equals(route.relay().upstream())) {
        var prober = new QueueProber(loop, client, route, () -> isHealthy(route));
        entry =
            new Entry(route.relay().upstream(), new ReadQueue(System::nanoTime, prober), prober);
        byRoute.put(route.name(), entry);
      }
      entry.prober.setRoute(route);
      configure(entry.queue, route);
    }
  }

  public ReadQueue of(Route route) {
    return requireNonNull(byRoute.get(route.name())).queue;
  }

  private boolean isHealthy(Route route) {
    return metrics.lastProbe(route.name()).filter(ProbeMetrics.Result::up).isPresent();
  }

  private void configure(ReadQueue queue, Route route) {
    boolean on = route.queue().mode() == QueueSettings.Mode.ON;
    queue.setConcurrency(on ? route.queue().concurrency() : OptionalInt.of(ReadQueue.UNLIMITED));
    metrics.route(route.name()).queue().watch(queue::depth, on ? queue::window : () -> 0);
  }
}
