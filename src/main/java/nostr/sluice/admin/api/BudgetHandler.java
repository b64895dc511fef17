package nostr.sluice.admin.api;

import static nostr.sluice.config.bind.ValueParsers.word;

import io.vertx.core.Future;
import io.vertx.ext.web.handler.HttpException;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import nostr.sluice.config.Config;
import nostr.sluice.config.Route;
import nostr.sluice.config.describe.PolicyDescription;
import nostr.sluice.limit.Balance;
import nostr.sluice.policy.Policy;
import nostr.sluice.policy.ban.BansInForce;
import nostr.sluice.policy.budget.BudgetService;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.refusals.Activity;
import nostr.sluice.refusals.ActivitySearch;
import nostr.sluice.refusals.RecentActivity;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** {@code /api/budget}: says why an address or a key is refused, and resets its counters. */
record BudgetHandler(ApiContext sluice) {
  private static final Logger LOG = LoggerFactory.getLogger(BudgetHandler.class);

  /** The last three fields are null if {@code admin.recent_refusals} is off. */
  record LookupJson(
      @Nullable String ip,
      @Nullable String pubkey,
      List<String> groups,
      @Nullable BanJson ban,
      RemedyFinder.@Nullable RemedyJson remedy,
      List<RouteBudgetsJson> routes,
      @Nullable List<ActivityJson.RefusalJson> refusals,
      @Nullable List<ActivityJson.AddressJson> addresses,
      @Nullable Integer replicas) {}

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

  Future<LookupJson> lookUp(ApiParameters parameters) {
    Config config = sluice.config().get();
    LookupSubject subject = LookupSubject.of(parameters, config);
    return onEachRoute(config, policy -> lookUpRoute(policy, subject))
        .compose(
            routes ->
                search(config, subject)
                    .compose(found -> withRemedy(config, subject, routes, found)));
  }

  Future<ResetJson> reset(ApiParameters parameters) {
    Config config = sluice.config().get();
    LookupSubject subject = LookupSubject.of(parameters, config);
    return onEachRoute(
            config, policy -> sluice.budgets().reset(policy, subject.client(), subject.pubkey()))
        .onSuccess(done -> LOG.info("The API reset the budgets of {}", subject))
        .map(new ResetJson(subject.ip(), subject.pubkey().orElse(null), true));
  }

  private Future<Optional<ActivitySearch.Result>> search(Config config, LookupSubject subject) {
    if (!config.admin().recentRefusals()) {
      return Future.succeededFuture(Optional.empty());
    }
    var query = new RecentActivity.Query(subject.ip(), subject.pubkey().orElse(null));
    ActivitySearch search = sluice.activity();
    return (config.redis() == null ? search.onThisReplica(query) : search.onAllReplicas(query))
        .map(Optional::of);
  }

  private Future<LookupJson> withRemedy(
      Config config,
      LookupSubject subject,
      List<RouteBudgetsJson> routes,
      Optional<ActivitySearch.Result> found) {
    BansInForce bans = sluice.bans().bans().inForce();
    Optional<List<Activity>> activity = found.map(ActivitySearch.Result::entries);
    String pubkey = subject.pubkey().orElse("");
    return new RemedyFinder(sluice, config, subject, activity.orElse(List.of()))
        .find()
        .map(
            remedy ->
                new LookupJson(
                    subject.ip(),
                    subject.pubkey().orElse(null),
                    subject.groupsAmong(config.policy().groups()),
                    subject
                        .banTargets()
                        .flatMap(bans::covering)
                        .findFirst()
                        .map(BanJson::of)
                        .orElse(null),
                    remedy.orElse(null),
                    routes,
                    activity.map(ActivityJson::refusals).orElse(null),
                    activity.map(all -> ActivityJson.addresses(all, pubkey, bans)).orElse(null),
                    found.map(ActivitySearch.Result::replicas).orElse(null)));
  }

  static <T> Future<List<T>> onEachRoute(Config config, Function<Policy, Future<T>> action) {
    return Future.all(config.routes().stream().map(Route::policy).map(action).toList())
        .map(all -> all.<T>list())
        .recover(
            cause ->
                Future.failedFuture(
                    new HttpException(
                        503, "the counters cannot be reached: " + cause.getMessage())));
  }

  private Future<RouteBudgetsJson> lookUpRoute(Policy policy, LookupSubject subject) {
    boolean blocked = !subject.groupsAmong(policy.access().blocked()).isEmpty();
    return sluice
        .budgets()
        .of(policy, subject.client(), subject.pubkey())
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
