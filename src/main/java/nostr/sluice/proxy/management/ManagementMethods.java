package nostr.sluice.proxy.management;

import static java.util.Comparator.comparing;
import static java.util.Map.entry;
import static java.util.Objects.requireNonNull;

import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import nostr.sluice.config.Config;
import nostr.sluice.config.Route;
import nostr.sluice.net.IpAddress;
import nostr.sluice.policy.Policy;
import nostr.sluice.policy.ban.Ban;
import nostr.sluice.policy.ban.BanLists;
import nostr.sluice.policy.ban.BanOrigin;
import nostr.sluice.policy.ban.BanScope;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.verdict.BanTarget;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The NIP-86 methods that Sluice answers, for one call of one manager. What they ban or allow
 * applies on the manager's route alone. They throw {@link IllegalArgumentException} to refuse the
 * call.
 *
 * @param address the manager's own
 */
record ManagementMethods(
    BanLists lists,
    Config config,
    Route route,
    String manager,
    IpAddress address,
    ManagementCall call) {
  private static final Logger LOG = LoggerFactory.getLogger(ManagementMethods.class);

  /** Bounds the memory of one answer. */
  private static final int MAX_LISTED = 10_000;

  private static final Map<String, Function<ManagementMethods, Object>> METHODS =
      Map.ofEntries(
          entry("banpubkey", it -> it.ban("pubkey")),
          entry("unbanpubkey", it -> it.unban("pubkey")),
          entry("listbannedpubkeys", it -> it.banned("pubkey")),
          entry("allowpubkey", it -> it.allow("pubkey")),
          entry("unallowpubkey", it -> it.unallow("pubkey")),
          entry("listallowedpubkeys", it -> it.allowed("pubkey")),
          entry("blockip", it -> it.ban("ip")),
          entry("unblockip", it -> it.unban("ip")),
          entry("listblockedips", it -> it.banned("ip")),
          entry("disallowkind", it -> it.ban("kind")),
          entry("listdisallowedkinds", it -> it.banned("kind")),
          entry("allowkind", it -> it.allow("kind")),
          entry("listallowedkinds", it -> it.allowed("kind")));

  static List<String> names() {
    return METHODS.keySet().stream().sorted().toList();
  }

  /** Returns the call's result. */
  Object run() {
    return requireNonNull(METHODS.get(call.method())).apply(this);
  }

  private boolean ban(String type) {
    BanScope scope = scopeOf(call.target(type, this::toBan));
    if (lists.bans().ban(scope, Ban.FOREVER, origin(scope)).isEmpty()) {
      throw new IllegalArgumentException(BanLists.FULL);
    }
    if (lists.allowList().contains(scope)) {
      lists.allowList().withdraw(scope, origin(scope));
    }
    return done(scope);
  }

  private boolean unban(String type) {
    BanTarget target = call.target(type, any -> any);
    lift(scopesToLift(target));
    Optional<BanScope> wider =
        lists.inForce().covering(target).map(Ban::scope).filter(this::appliesHere).findFirst();
    if (wider.isPresent()) {
      throw new IllegalArgumentException(
          "it is still blocked, as part of " + wider.get().target().value());
    }
    return done(scopeOf(target));
  }

  /** Lifts the ban last, so that a call that is refused changes nothing. */
  private boolean allow(String type) {
    BanScope scope = scopeOf(call.target(type, any -> any));
    requireNotRefusedByConfig(scope.target());
    List<BanScope> banned = scopesToLift(scope.target());
    if (!lists.allowList().allow(scope, origin(scope))) {
      throw new IllegalArgumentException(BanLists.FULL);
    }
    lift(banned);
    return done(scope);
  }

  private boolean unallow(String type) {
    BanScope scope = scopeOf(call.target(type, any -> any));
    lists.allowList().withdraw(scope, origin(scope));
    return done(scope);
  }

  private List<Object> banned(String type) {
    return lists
        .inForce()
        .all()
        .filter(ban -> ban.target().type().equals(type) && ban.scope().appliesOn(route.name()))
        .sorted(comparing(Ban::automatic).thenComparing(Ban::madeAt))
        .limit(MAX_LISTED)
        .map(ban -> listed(ban.target(), ban.origin()))
        .toList();
  }

  private List<Object> allowed(String type) {
    return lists
        .allowList()
        .on(route.name())
        .filter(entry -> entry.scope().target().type().equals(type))
        .map(entry -> listed(entry.scope().target(), entry.origin()))
        .toList();
  }

  private static Object listed(BanTarget target, BanOrigin origin) {
    return target instanceof BanTarget.Kind kind
        ? kind.number()
        : JsonObject.of(target.type(), target.value(), "reason", origin.reason());
  }

  private BanTarget toBan(BanTarget given) {
    BanTarget widened = given.requireNarrow().widenedToClient(ipv6Prefix());
    if (widened instanceof BanTarget.Addresses addresses && addresses.range().contains(address)) {
      throw new IllegalArgumentException("covers your own address, so you could not undo it");
    }
    return widened;
  }

  /** A ban on every route is lifted only by a manager of them all. */
  private List<BanScope> scopesToLift(BanTarget target) {
    List<BanScope> scopes =
        lists.inForce().toLift(target).map(Ban::scope).filter(this::appliesHere).toList();
    if (scopes.stream().anyMatch(scope -> scope.route() == null) && !managesEveryRoute()) {
      throw new IllegalArgumentException("it is banned on routes that you do not manage, too");
    }
    return Stream.concat(Stream.of(scopeOf(target)), scopes.stream()).distinct().toList();
  }

  private void lift(List<BanScope> scopes) {
    scopes.forEach(scope -> lists.bans().lift(scope, origin(scope)));
  }

  private void requireNotRefusedByConfig(BanTarget target) {
    Policy policy = route.policy();
    if (target instanceof BanTarget.Kind kind && !policy.caps().takesKind(kind.number())) {
      throw new IllegalArgumentException("the caps in Sluice's config refuse this kind");
    }
    if (target instanceof BanTarget.Key key
        && policy.access().refusalIfBlocked(Client.stranger(), key.value()).isPresent()) {
      throw new IllegalArgumentException("Sluice's config blocks this key");
    }
  }

  private boolean managesEveryRoute() {
    return config.routes().stream()
        .allMatch(each -> each.managers() != null && each.managers().include(manager));
  }

  private boolean appliesHere(BanScope scope) {
    return scope.appliesOn(route.name());
  }

  private BanScope scopeOf(BanTarget target) {
    return new BanScope(target, route.name());
  }

  private BanOrigin origin(BanScope scope) {
    return BanOrigin.operator(scope.target(), ipv6Prefix(), "manager " + manager, call.reason());
  }

  private int ipv6Prefix() {
    return config.server().clientIp().ipv6Prefix();
  }

  private boolean done(BanScope scope) {
    LOG.info(
        "Manager {} of route {} called {} for {}",
        manager,
        route.name(),
        call.method(),
        scope.target().describe());
    return true;
  }
}
