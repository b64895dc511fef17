package nostr.sluice.config.load;

import static nostr.sluice.config.load.RouteDefinitions.AUTH;
import static nostr.sluice.config.load.RouteDefinitions.COMPRESSION;
import static nostr.sluice.config.load.RouteDefinitions.HOST;
import static nostr.sluice.config.load.RouteDefinitions.NAME;
import static nostr.sluice.config.load.RouteDefinitions.PATH;
import static nostr.sluice.config.load.RouteDefinitions.PLUGIN;
import static nostr.sluice.config.load.RouteDefinitions.PRESERVE_HOST;
import static nostr.sluice.config.load.RouteDefinitions.PROBE;
import static nostr.sluice.config.load.RouteDefinitions.PUBLIC_URLS;
import static nostr.sluice.config.load.RouteDefinitions.QUEUE;
import static nostr.sluice.config.load.RouteDefinitions.REWRITE_REPLIES;
import static nostr.sluice.config.load.RouteDefinitions.UPSTREAM;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import nostr.sluice.config.PluginSettings;
import nostr.sluice.config.ProbeSettings;
import nostr.sluice.config.QueueSettings;
import nostr.sluice.config.Route;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.bind.ValueParsers;
import nostr.sluice.config.file.LoadMemoryBudget;
import nostr.sluice.net.Endpoint;
import nostr.sluice.policy.Policy;
import nostr.sluice.policy.client.Group;

/** Reads the {@code routes} list. */
final class RouteReader {
  /** An estimate for a route itself, and for each of its rules. */
  private static final int BYTES_PER_ROUTE_OR_RULE = 3 << 10;

  private final RuleListReader ruleLists;
  private final PolicyReader policies;
  private final QueueReader queues;
  private final ManagersReader managerLists;
  private final boolean compression;
  private final List<Route> routes = new ArrayList<>();
  private final List<Setting> upstreams = new ArrayList<>();
  private final Set<String> names = new HashSet<>();

  RouteReader(GroupsByName groups, RuleReader rules, Presets presets, boolean compression) {
    this.ruleLists = new RuleListReader(rules, presets);
    this.policies = new PolicyReader(groups, rules);
    this.queues = new QueueReader(groups);
    this.managerLists = new ManagersReader(groups);
    this.compression = compression;
  }

  List<Route> read(Setting list, Endpoint listen, LoadMemoryBudget budget) {
    list.require("add one with an upstream, or pass --upstream ws://127.0.0.1:7777");
    List<Setting> items = list.items();
    for (Setting item : items) {
      Optional<Route> route = read(item, items.size() == 1);
      route.ifPresent(it -> add(it, item));
      int rules = route.map(it -> it.policy().rules().all().size()).orElse(0);
      budget.spendOnConfig(BYTES_PER_ROUTE_OR_RULE * (1L + rules));
      if (budget.leftForConfig() < 0) {
        list.problem(LoadMemoryBudget.CONFIG_TOO_LARGE);
        break;
      }
    }
    UpstreamLoopCheck.check(listen, routes, upstreams);
    return List.copyOf(routes);
  }

  private Optional<Route> read(Setting item, boolean alone) {
    Section route = item.section();
    if (!alone) {
      route.get(NAME).require("each of several routes needs one, for its counters and metrics");
    }
    route.get(UPSTREAM).require("give the relay's address, such as ws://127.0.0.1:7777");
    String name =
        route
            .get(NAME)
            .as(text -> ValueParsers.uniqueName(text, names))
            .orElseGet(NAME::parsedDefault);
    var match = new Route.Match(route.find(HOST).orElse(null), route.value(PATH));
    Optional<Route.Relay> relay = relay(route);
    Route.Auth auth = auth(route, match);
    Route.Messages messages = messages(route);
    RuleListReader.Result rules = ruleLists.read(route);
    Optional<Route.Managers> managers =
        managerLists.read(route.get(RouteDefinitions.MANAGERS), auth);
    Policy policy =
        policies.read(name, route, rules.rules(), managers.map(Route.Managers::allowedKeys));
    QueueSettings queue =
        queues.read(route.get(QUEUE), policy, !rules.origins().presets().isEmpty());
    PluginSettings plugin = PluginSettings.read(route.get(PLUGIN)).orElse(null);
    if (auth.publicHosts().isEmpty()
        && (auth.challenger() == Route.Challenger.PROXY
            || policy.dependsOnAuth()
            || queue.first().stream().anyMatch(Group::mayHaveKeys))) {
      item.warning(
          "has no public_urls, so an AUTH that was made for another relay could pass; until you set"
              + " them, no AUTH makes a client a member of your own groups");
    }
    return relay.map(
        found ->
            new Route(
                name,
                match,
                found,
                auth,
                messages,
                plugin,
                queue,
                managers.orElse(null),
                policy,
                rules.origins()));
  }

  private static Optional<Route.Relay> relay(Section route) {
    Optional<Boolean> preserveHost = route.find(PRESERVE_HOST);
    ProbeSettings probe =
        route.get(PROBE).isSection()
            ? ProbeSettings.read(route.get(PROBE).section())
            : ProbeSettings.plain(route.value(PROBE));
    return route
        .find(UPSTREAM)
        .map(upstream -> new Route.Relay(upstream, preserveHost.orElse(!upstream.tls()), probe));
  }

  private static Route.Auth auth(Section route, Route.Match match) {
    List<String> hosts = route.values(PUBLIC_URLS);
    return new Route.Auth(
        route.value(AUTH),
        Set.copyOf(hosts.isEmpty() && match.host() != null ? List.of(match.host()) : hosts));
  }

  private Route.Messages messages(Section route) {
    return new Route.Messages(
        route.find(COMPRESSION).orElse(compression), route.value(REWRITE_REPLIES));
  }

  private void add(Route route, Setting item) {
    for (Route earlier : routes) {
      if (earlier.match().accepts(route.match().host(), route.match().path())) {
        item.problem(
            "is never reached, since route %s matches first; move it up, or set a host or a path"
                .formatted(earlier.name()));
        break;
      }
    }
    routes.add(route);
    upstreams.add(item.section().get(UPSTREAM));
  }
}
