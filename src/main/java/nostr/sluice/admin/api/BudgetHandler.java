package nostr.sluice.admin.api;

import static java.util.stream.Collectors.joining;

import io.vertx.core.Future;
import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import nostr.sluice.config.Config;
import nostr.sluice.config.Route;
import nostr.sluice.limit.Balance;
import nostr.sluice.net.IpAddress;
import nostr.sluice.nostr.Nip19Keys;
import nostr.sluice.policy.Policy;
import nostr.sluice.policy.budget.BudgetService;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.client.Group;
import nostr.sluice.policy.client.NamedGroup;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** {@code /api/budget}: looks up and resets the counters of an address or a key, on every route. */
record BudgetHandler(ApiContext replica) {
  private static final Logger LOG = LoggerFactory.getLogger(BudgetHandler.class);

  /** At least one of the two is there. */
  private record Who(@Nullable Client client, @Nullable String pubkey) {
    static Who of(ApiParameters call, Config config) {
      Client client = call.get("ip", text -> BanHandler.client(text, config)).orElse(null);
      String pubkey = call.get("pubkey", text -> Nip19Keys.key("npub", text)).orElse(null);
      if (client == null && pubkey == null) {
        throw new ApiException(400, "give ip, pubkey or both");
      }
      return new Who(client, pubkey);
    }

    @Nullable IpAddress address() {
      return client == null ? null : client.address();
    }

    Optional<String> ip() {
      return Optional.ofNullable(client).map(Client::ip);
    }

    List<String> groupsAmong(List<? extends Group> groups) {
      return groups.stream()
          .filter(group -> group instanceof NamedGroup named && named.lists(address(), pubkey))
          .map(Group::name)
          .toList();
    }

    String words() {
      return Stream.concat(ip().stream(), Stream.ofNullable(pubkey)).collect(joining(" and "));
    }

    JsonObject json() {
      return JsonObject.of("ip", ip().orElse(null), "pubkey", pubkey);
    }
  }

  Future<JsonObject> lookUp(ApiParameters call) {
    Config config = replica.config().get();
    Who who = Who.of(call, config);
    return onEachRoute(
            config,
            policy ->
                replica
                    .budgets()
                    .of(
                        policy,
                        Optional.ofNullable(who.client()),
                        Optional.ofNullable(who.pubkey()))
                    .map(budgets -> route(policy, who, budgets)))
        .map(
            routes ->
                who.json()
                    .put("groups", who.groupsAmong(config.policy().groups()))
                    .put(
                        "ban",
                        Optional.ofNullable(who.address())
                            .flatMap(replica.bans()::current)
                            .map(BanHandler::json)
                            .orElse(null))
                    .put("routes", routes));
  }

  Future<JsonObject> reset(ApiParameters call) {
    Config config = replica.config().get();
    Who who = Who.of(call, config);
    return onEachRoute(
            config,
            policy ->
                replica
                    .budgets()
                    .reset(
                        policy,
                        Optional.ofNullable(who.client()),
                        Optional.ofNullable(who.pubkey())))
        .onSuccess(done -> LOG.info("The API reset the budgets of {}", who.words()))
        .map(who.json().put("reset", true));
  }

  private static <T> Future<List<T>> onEachRoute(
      Config config, Function<Policy, Future<T>> action) {
    return Future.all(config.routes().stream().map(Route::policy).map(action).toList())
        .map(all -> all.<T>list())
        .recover(
            cause ->
                Future.failedFuture(
                    new ApiException(
                        503, "the counters cannot be reached: " + cause.getMessage())));
  }

  private static JsonObject route(Policy policy, Who who, List<BudgetService.Budget> budgets) {
    return new JsonObject()
        .put("name", policy.route())
        .put("blocked", !who.groupsAmong(policy.access().blocked()).isEmpty())
        .put("rules", budgets.stream().map(BudgetHandler::budget).toList());
  }

  private static JsonObject budget(BudgetService.Budget budget) {
    Optional<Balance> balance = budget.balance();
    return StatusHandler.describe(budget.rule())
        .put("kind", budget.kind().orElse(null))
        .put("burst", budget.rule().limit().burst())
        .put("left", balance.map(Balance::left).orElse(null))
        .put(
            "retry_in_seconds",
            balance.map(known -> known.retryIn().plusMillis(999).toSeconds()).orElse(null));
  }
}
