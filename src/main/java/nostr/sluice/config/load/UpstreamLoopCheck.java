package nostr.sluice.config.load;

import java.util.List;
import java.util.Set;
import nostr.sluice.config.Route;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.net.Endpoint;

/** Finds an {@code upstream} that leads back to Sluice. It looks up no name. */
final class UpstreamLoopCheck {
  private UpstreamLoopCheck() {}

  /** The settings are those of the routes, in the same order. */
  static void check(Endpoint listen, List<Route> routes, List<Setting> upstreams) {
    boolean allLoop = routes.stream().allMatch(route -> leadsTo(route, listen));
    for (int i = 0; i < routes.size(); i++) {
      Route route = routes.get(i);
      if (!leadsTo(route, listen)) {
        continue;
      }
      String fact = "is Sluice's own address, " + listen;
      // With another Host or path, the request may go on through another route.
      if (allLoop || (route.relay().preserveHost() && route.relay().upstream().path().isEmpty())) {
        upstreams.get(i).problem(fact + "; give the relay's address, or change listen");
      } else {
        upstreams.get(i).warning(fact + ", so a request passes twice, or goes round in a loop");
      }
    }
  }

  private static boolean leadsTo(Route route, Endpoint listen) {
    Endpoint relay = route.relay().upstream().endpoint();
    if (relay.port() != listen.port()) {
      return false;
    }
    String host = relay.host();
    boolean ownV4 = host.matches("localhost|0\\.0\\.0\\.0|127(\\.\\d+){3}");
    return host.equalsIgnoreCase(listen.host())
        || switch (listen.host()) {
          case "0.0.0.0" -> ownV4;
          case "::" -> ownV4 || host.equals("::1");
          case "127.0.0.1", "localhost" -> Set.of("127.0.0.1", "localhost").contains(host);
          default -> false;
        };
  }
}
