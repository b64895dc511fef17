package nostr.sluice.refresh.follows;

import io.vertx.core.http.WebSocketConnectOptions;
import java.util.List;
import java.util.TreeMap;
import nostr.sluice.config.RelayRequests;
import nostr.sluice.config.Route;
import nostr.sluice.config.Upstream;
import nostr.sluice.config.source.FollowsSource;

/** A relay that follow lists are read from, with the handshake that reaches it. */
record FollowRelay(Upstream upstream, WebSocketConnectOptions handshake) {
  /** The relays that the source names, or else those of the routes. Each comes once. */
  static List<FollowRelay> of(FollowsSource source, List<Route> routes) {
    List<FollowRelay> relays =
        source.relays().isEmpty()
            ? routes.stream().map(FollowRelay::behind).toList()
            : source.relays().stream().map(FollowRelay::named).toList();
    var byId = new TreeMap<String, FollowRelay>();
    relays.forEach(relay -> byId.put(relay.id(), relay));
    return List.copyOf(byId.values());
  }

  /** One server may hold several relays, told apart by path or by Host. */
  String id() {
    return upstream + " " + handshake.getURI() + " " + handshake.getHeaders().get("Host");
  }

  private static FollowRelay behind(Route route) {
    return new FollowRelay(
        route.relay().upstream(), RelayRequests.through(route, plainHandshake()));
  }

  private static FollowRelay named(Upstream upstream) {
    return new FollowRelay(upstream, RelayRequests.to(upstream, plainHandshake()));
  }

  private static WebSocketConnectOptions plainHandshake() {
    return new WebSocketConnectOptions()
        .setAllowOriginHeader(false)
        .putHeader("User-Agent", "sluice");
  }
}
