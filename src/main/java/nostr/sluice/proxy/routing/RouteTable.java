package nostr.sluice.proxy.routing;

import static java.util.stream.Collectors.toMap;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import nostr.sluice.config.Config;
import nostr.sluice.config.Route;
import nostr.sluice.metrics.Metrics;
import nostr.sluice.metrics.RouteMetrics;
import nostr.sluice.nostr.RelayQueryLimits;
import org.jspecify.annotations.Nullable;

/** The current config and its routes, shared by all event loops and replaced at a reload. */
public final class RouteTable {
  private record Table(Config config, int version) {}

  private final Metrics metrics;
  private final Function<Route, RelayQueryLimits> relayLimits;

  /** The last settings of each route that is configured or may still have connections. */
  private final Map<String, Route> inUse = new LinkedHashMap<>();

  private volatile Table table;

  public RouteTable(Config config, Metrics metrics, Function<Route, RelayQueryLimits> relayLimits) {
    this.metrics = metrics;
    this.relayLimits = relayLimits;
    this.table = registerRoutes(config, 0);
  }

  public synchronized void update(Config config) {
    table = registerRoutes(config, table.version() + 1);
  }

  /** Makes each connection drop what it has cached about its client's groups. */
  public synchronized void groupsChanged() {
    table = new Table(table.config(), table.version() + 1);
  }

  public Config config() {
    return table.config();
  }

  public Optional<LiveRoute> find(@Nullable String host, RequestPath path) {
    Table now = table;
    List<String> names = path.names();
    return match(now.config().routes(), host, names)
        .map(route -> new LiveRoute(this, now.version(), route, host, names));
  }

  /** These routes, and those under other names that open connections may still use. */
  public synchronized List<Route> inUseWith(List<Route> routes) {
    var all = new LinkedHashMap<>(inUse);
    routes.forEach(route -> all.put(route.name(), route));
    return List.copyOf(all.values());
  }

  /** Forgets the removed routes that have no connection left. Returns whether there were any. */
  public synchronized boolean forgetUnused() {
    return inUse
        .values()
        .removeIf(
            route ->
                !config().routes().contains(route) && metricsOf(route).totals().connections() == 0);
  }

  static Optional<Route> match(List<Route> routes, @Nullable String host, List<String> path) {
    return routes.stream().filter(route -> route.match().accepts(host, path)).findFirst();
  }

  int version() {
    return table.version();
  }

  RouteMetrics metricsOf(Route route) {
    return metrics.route(route.name());
  }

  RelayQueryLimits limitsOf(Route route) {
    return relayLimits.apply(route);
  }

  private Table registerRoutes(Config config, int version) {
    for (Route route : config.routes()) {
      inUse.put(route.name(), route);
      metricsOf(route).declare(route.policy().rules().all());
    }
    metrics
        .headroom()
        .update(
            config.routes().stream()
                .collect(toMap(Route::name, route -> route.policy().rules().all())));
    return new Table(config, version);
  }
}
