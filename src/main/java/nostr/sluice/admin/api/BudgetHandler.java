package nostr.sluice.admin.api;

import static java.util.stream.Collectors.joining;
import static nostr.sluice.config.bind.ValueParsers.word;

import io.vertx.core.Future;
import io.vertx.ext.web.handler.HttpException;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import nostr.sluice.admin.api.BanHandler.BanJson;
import nostr.sluice.config.Config;
import nostr.sluice.config.Route;
import nostr.sluice.config.describe.PolicyDescription;
import nostr.sluice.limit.Balance;
import nostr.sluice.net.IpAddress;
import nostr.sluice.nostr.Nip19Keys;
import nostr.sluice.policy.Policy;
import nostr.sluice.policy.budget.BudgetService;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.client.ConfiguredGroup;
import nostr.sluice.policy.client.Group;
import nostr.sluice.policy.rule.Rule;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** {@code /api/budget}: looks up and resets the counters of an address or a key, on every route. */
record BudgetHandler(ApiContext sluice) {
  private static final Logger LOG = LoggerFactory.getLogger(BudgetHandler.class);

  record LookupJson(
      @Nullable String ip,
      @Nullable String pubkey,
      List<String> groups,
      @Nullable BanJson ban,
      List<RouteBudgetsJson> routes) {}

  record RouteBudgetsJson(String name, boolean blocked, List<BudgetJson> rules) {}

  record BudgetJson(
      String name,
      String action,
      String words,
      @Nullable Integer kind,
      long burst,
      @Nullable Long left,
      @Nullable Long retryInSeconds) {}

  record ResetJson(@Nullable String ip, @Nullable String pubkey, boolean reset) {}

  /** The address, the key or both that a request asks about. */
  private record Target(Optional<Client> client, Optional<String> pubkey) {
    static Target of(ApiParameters parameters, Config config) {
      Optional<Client> client = parameters.get("ip", text -> BanHandler.client(text, config));
      Optional<String> pubkey = parameters.get("pubkey", text -> Nip19Keys.key("npub", text));
      if (client.isEmpty() && pubkey.isEmpty()) {
        throw new HttpException(400, "give ip, pubkey or both");
      }
      return new Target(client, pubkey);
    }

    @Nullable String ip() {
      return client.map(Client::ip).orElse(null);
    }

    List<String> groupsAmong(List<? extends Group> groups) {
      IpAddress address = client.map(Client::address).orElse(null);
      return groups.stream()
          .filter(
              group ->
                  group instanceof ConfiguredGroup named
                      && named.lists(address, pubkey.orElse(null)))
          .map(Group::name)
          .toList();
    }

    @Override
    public String toString() {
      return Stream.concat(Stream.ofNullable(ip()), pubkey.stream()).collect(joining(" and "));
    }
  }

  Future<LookupJson> lookUp(ApiParameters parameters) {
    Config config = sluice.config().get();
    Target target = Target.of(parameters, config);
    List<String> groups = target.groupsAmong(config.policy().groups());
    BanJson ban =
        target
            .client
            .map(Client::address)
            .flatMap(sluice.bans()::current)
            .map(BanJson::new)
            .orElse(null);
    return onEachRoute(config, policy -> lookUpRoute(policy, target))
        .map(
            routes -> new LookupJson(target.ip(), target.pubkey.orElse(null), groups, ban, routes));
  }

  Future<ResetJson> reset(ApiParameters parameters) {
    Config config = sluice.config().get();
    Target target = Target.of(parameters, config);
    return onEachRoute(
            config, policy -> sluice.budgets().reset(policy, target.client, target.pubkey))
        .onSuccess(done -> LOG.info("The API reset the budgets of {}", target))
        .map(new ResetJson(target.ip(), target.pubkey.orElse(null), true));
  }

  private static <T> Future<List<T>> onEachRoute(
      Config config, Function<Policy, Future<T>> action) {
    return Future.all(config.routes().stream().map(Route::policy).map(action).toList())
        .map(all -> all.<T>list())
        .recover(
            cause ->
                Future.failedFuture(
                    new HttpException(
                        503, "the counters cannot be reached: " + cause.getMessage())));
  }

  private Future<RouteBudgetsJson> lookUpRoute(Policy policy, Target target) {
    boolean blocked = !target.groupsAmong(policy.access().blocked()).isEmpty();
    return sluice
        .budgets()
        .of(policy, target.client, target.pubkey)
        .map(budgets -> budgets.stream().map(BudgetHandler::budget).toList())
        .map(rules -> new RouteBudgetsJson(policy.route(), blocked, rules));
  }

  private static BudgetJson budget(BudgetService.Budget budget) {
    Rule rule = budget.rule();
    return new BudgetJson(
        rule.name(),
        word(rule.action()),
        PolicyDescription.of(rule),
        budget.kind().orElse(null),
        rule.limit().burst(),
        budget.balance().map(Balance::left).orElse(null),
        budget.balance().map(known -> known.retryIn().plusMillis(999).toSeconds()).orElse(null));
  }
}
