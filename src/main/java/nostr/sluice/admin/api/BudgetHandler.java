package nostr.sluice.admin.api;

import io.vertx.core.Future;
import io.vertx.ext.web.handler.HttpException;
import java.util.List;
import java.util.function.Function;
import nostr.sluice.config.Config;
import nostr.sluice.config.Route;
import nostr.sluice.policy.Policy;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads and resets the counters of an address or a key, on every route. */
record BudgetHandler(ApiContext sluice) {
  private static final Logger LOG = LoggerFactory.getLogger(BudgetHandler.class);

  record ResetJson(@Nullable String ip, @Nullable String pubkey, boolean reset) {}

  /** Those of each route, in the config's order. Fails with a 503 while Redis is down. */
  Future<List<RouteBudgets>> of(Config config, LookupSubject subject) {
    return onEachRoute(
        config,
        policy ->
            sluice
                .budgets()
                .of(policy, subject.client(), subject.pubkey())
                .map(budgets -> new RouteBudgets(policy, budgets)));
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
}
