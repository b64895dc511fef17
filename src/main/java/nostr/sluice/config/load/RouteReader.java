package nostr.sluice.config.load;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import nostr.sluice.config.PluginSettings;
import nostr.sluice.config.ProbeSettings;
import nostr.sluice.config.QueueSettings;
import nostr.sluice.config.Route;
import nostr.sluice.config.Upstream;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.bind.ValueParsers;
import nostr.sluice.config.file.LoadMemoryBudget;
import nostr.sluice.net.Endpoint;
import nostr.sluice.nostr.RelayUrl;
import nostr.sluice.policy.Policy;
import nostr.sluice.policy.client.Group;

/** Reads the {@code routes} list. */
final class RouteReader {
  /** What an operator may write at the top level by mistake. */
  static final Set<String> SETTINGS =
      Set.of(
          "upstream",
          "name",
          "host",
          "path",
          "preserve_host",
          "public_urls",
          "auth",
          "rewrite_replies",
          "compression",
          "presets",
          "limits",
          "queue",
          "block",
          "readers",
          "writers",
          "managers",
          "access_control",
          "probe",
          "plugin",
          "caps");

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
      route.get("name").require("each of several routes needs one, for its counters and metrics");
    }
    route.get("upstream").require("give the relay's address, such as ws://127.0.0.1:7777");
    String name = route.get("name").as(text -> ValueParsers.uniqueName(text, names)).orElse("main");
    var match =
        new Route.Match(
            route.get("host").as(RouteReader::host).orElse(null),
            route.get("path").as(RouteReader::path).orElse(List.of()));
    Optional<Route.Relay> relay = relay(route);
    Route.Auth auth = auth(route, match);
    Route.Messages messages = messages(route);
    RuleListReader.Result rules = ruleLists.read(route);
    Optional<Route.Managers> managers = managerLists.read(route.get("managers"), auth);
    Policy policy =
        policies.read(name, route, rules.rules(), managers.map(Route.Managers::allowedKeys));
    QueueSettings queue =
        queues.read(route.get("queue"), policy, !rules.origins().presets().isEmpty());
    PluginSettings plugin = PluginSettings.read(route.get("plugin")).orElse(null);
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
    Optional<Boolean> preserveHost = route.get("preserve_host").asBoolean();
    ProbeSettings probe = ProbeSettings.read(route.get("probe"));
    return route
        .get("upstream")
        .as(Upstream::parse)
        .map(upstream -> new Route.Relay(upstream, preserveHost.orElse(!upstream.tls()), probe));
  }

  private static Route.Auth auth(Section route, Route.Match match) {
    List<String> hosts = route.get("public_urls").each(RouteReader::publicHost);
    return new Route.Auth(
        route.get("auth").asEnum(Route.Challenger.class).orElse(Route.Challenger.RELAY),
        Set.copyOf(hosts.isEmpty() && match.host() != null ? List.of(match.host()) : hosts));
  }

  private Route.Messages messages(Section route) {
    return new Route.Messages(
        route.get("compression").asBoolean().orElse(compression),
        route.get("rewrite_replies").asBoolean().orElse(true));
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
    upstreams.add(item.section().get("upstream"));
  }

  private static String host(String text) {
    return RelayUrl.host(text)
        .filter(host -> host.equalsIgnoreCase(text.replaceFirst("\\.$", "")))
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "must be one host name, without scheme, port or wildcard; try relay.example.com"));
  }

  private static String publicHost(String text) {
    return RelayUrl.host(text)
        .orElseThrow(
            () -> new IllegalArgumentException("is not a URL; try wss://relay.example.com"));
  }

  private static List<String> path(String text) {
    List<String> segments = Arrays.stream(text.split("/", -1)).filter(s -> !s.isEmpty()).toList();
    if (!text.matches("/[^?#*%\\\\]*") || segments.contains(".") || segments.contains("..")) {
      throw new IllegalArgumentException(
          "must be a plain prefix that starts with a slash, such as /inbox");
    }
    return segments;
  }
}
