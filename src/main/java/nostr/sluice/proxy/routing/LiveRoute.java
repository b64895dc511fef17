package nostr.sluice.proxy.routing;

import java.util.List;
import nostr.sluice.config.Route;
import nostr.sluice.metrics.RouteMetrics;
import nostr.sluice.nostr.RelayQueryLimits;
import nostr.sluice.policy.Policy;
import nostr.sluice.policy.PolicySource;
import nostr.sluice.policy.RuleListener;
import org.jspecify.annotations.Nullable;

/** The route of one connection, looked up again after each reload. Use it on one event loop. */
public final class LiveRoute implements PolicySource {
  /** A segment takes far more memory than its text, and no real route has a longer prefix. */
  private static final int SEGMENTS_KEPT = 64;

  private final RouteTable routeTable;
  private final @Nullable String host;
  private final List<String> path;
  private int version;
  private Route settings;
  private RouteMetrics metrics;

  /** The settings come from the given version of the config. */
  LiveRoute(
      RouteTable routeTable,
      int version,
      Route settings,
      @Nullable String host,
      List<String> path) {
    this.routeTable = routeTable;
    this.version = version;
    this.settings = settings;
    this.metrics = routeTable.metricsOf(settings);
    this.host = host;
    this.path = List.copyOf(path.subList(0, Math.min(path.size(), SEGMENTS_KEPT)));
  }

  public Route settings() {
    refresh();
    return settings;
  }

  /** Rises with each reload, and when a group's members change. */
  public int version() {
    refresh();
    return version;
  }

  public RouteMetrics metrics() {
    refresh();
    return metrics;
  }

  public RelayQueryLimits relayLimits() {
    return routeTable.limitsOf(settings());
  }

  @Override
  public Policy policy() {
    return settings().policy();
  }

  @Override
  public RuleListener listener() {
    return metrics();
  }

  /**
   * After a reload, takes the route that leads the same request to the same relay, or else the
   * route of the same name. If neither exists, the last settings stay.
   */
  private void refresh() {
    if (version != routeTable.version()) {
      version = routeTable.version();
      List<Route> routes = routeTable.config().routes();
      String name = settings.name();
      settings =
          RouteTable.match(routes, host, path)
              .filter(route -> route.relay().upstream().equals(settings.relay().upstream()))
              .or(() -> routes.stream().filter(route -> route.name().equals(name)).findFirst())
              .orElse(settings);
      metrics = routeTable.metricsOf(settings);
    }
  }
}
