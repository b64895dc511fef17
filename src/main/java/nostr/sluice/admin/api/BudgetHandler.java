package nostr.sluice.admin.api;

import static nostr.sluice.config.bind.ValueParsers.word;

import io.vertx.core.Future;
import io.vertx.ext.web.handler.HttpException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import nostr.sluice.config.Config;
import nostr.sluice.config.Route;
import nostr.sluice.config.describe.PolicyDescription;
import nostr.sluice.limit.Balance;
import nostr.sluice.policy.Policy;
import nostr.sluice.policy.budget.BudgetService;
import nostr.sluice.policy.rule.Rule;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads and resets the counters of an address or a key, on every route. */
record BudgetHandler(ApiContext sluice) {
  private static final Logger LOG = LoggerFactory.getLogger(BudgetHandler.class);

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

  /** Those of each route, in the config's order. Fails with a 503 while Redis is down. */
  Future<List<List<BudgetService.Budget>>> of(Config config, LookupSubject subject) {
    return onEachRoute(
        config, policy -> sluice.budgets().of(policy, subject.client(), subject.pubkey()));
  }

  Future<ResetJson> reset(ApiParameters parameters) {
    Config config = sluice.config().get();
    LookupSubject subject = LookupSubject.of(parameters, config);
    return onEachRoute(
            config, policy -> sluice.budgets().reset(policy, subject.client(), subject.pubkey()))
        .onSuccess(done -> LOG.info("The API reset the budgets of {}", subject))
        .map(new ResetJson(subject.ip(), subject.pubkey().orElse(null), true));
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

  /** Takes what {@link #of} has read. */
  static List<RouteBudgetsJson> toJson(
      Config config, LookupSubject subject, List<List<BudgetService.Budget>> byRoute) {
    var routes = new ArrayList<RouteBudgetsJson>();
    for (List<BudgetService.Budget> budgets : byRoute) {
      Policy policy = config.routes().get(routes.size()).policy();
      boolean blocked = !subject.groupsAmong(policy.access().blocked()).isEmpty();
      routes.add(
          new RouteBudgetsJson(
              policy.route(), blocked, budgets.stream().map(BudgetHandler::budget).toList()));
    }
    return routes;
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
