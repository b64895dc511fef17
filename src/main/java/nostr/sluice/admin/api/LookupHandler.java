package nostr.sluice.admin.api;

import io.vertx.core.Future;
import java.util.List;
import java.util.Optional;
import nostr.sluice.config.Config;
import nostr.sluice.config.bind.ValueParsers;
import nostr.sluice.policy.ban.BansInForce;
import nostr.sluice.refusals.Activity;
import nostr.sluice.refusals.ActivitySearch;
import nostr.sluice.refusals.RecentActivity;
import org.jspecify.annotations.Nullable;

/** {@code GET /api/budget}: says why an address or a key is refused. */
record LookupHandler(ApiContext sluice, BudgetHandler budgets) {
  /**
   * The last three fields are null if {@code admin.recent_refusals} is off.
   *
   * @param partial whether Redis is down, so that the routes and the other replicas are missing
   */
  record LookupJson(
      @Nullable String ip,
      @Nullable String pubkey,
      List<String> groups,
      @Nullable BanJson ban,
      RemedyFinder.@Nullable RemedyJson remedy,
      boolean partial,
      List<RouteBudgets.RouteBudgetsJson> routes,
      @Nullable List<ActivityJson.RefusalJson> refusals,
      @Nullable List<ActivityJson.AddressJson> addresses,
      @Nullable Integer replicas) {}

  Future<LookupJson> lookUp(ApiParameters parameters) {
    Config config = sluice.config().get();
    LookupSubject subject = LookupSubject.of(parameters, config);
    boolean mayBePartial = parameters.get("partial", ValueParsers::bool).orElse(false);
    if (!mayBePartial) {
      return whole(config, subject);
    }
    return sluice.redisIsUp().getAsBoolean()
        ? whole(config, subject).recover(outage -> partial(config, subject))
        : partial(config, subject);
  }

  private Future<LookupJson> whole(Config config, LookupSubject subject) {
    Future<List<RouteBudgets>> routes = budgets.of(config, subject);
    Future<Optional<ActivitySearch.Result>> found =
        routes.compose(known -> search(config, subject, config.redis() != null));
    return found
        .compose(activity -> remedyFinder(config, subject, activity).find(routes.result()))
        .map(remedy -> document(config, subject, routes.result(), found.result(), remedy));
  }

  private Future<LookupJson> partial(Config config, LookupSubject subject) {
    return search(config, subject, false)
        .map(
            found ->
                document(
                    config,
                    subject,
                    List.of(),
                    found,
                    remedyFinder(config, subject, found).findWithoutBudgets()));
  }

  private Future<Optional<ActivitySearch.Result>> search(
      Config config, LookupSubject subject, boolean everywhere) {
    if (!config.admin().recentRefusals()) {
      return Future.succeededFuture(Optional.empty());
    }
    var query = new RecentActivity.Query(subject.ip(), subject.pubkey().orElse(null));
    ActivitySearch search = sluice.activity();
    return (everywhere ? search.onAllReplicas(query) : search.onThisReplica(query))
        .map(Optional::of);
  }

  private RemedyFinder remedyFinder(
      Config config, LookupSubject subject, Optional<ActivitySearch.Result> found) {
    return new RemedyFinder(
        sluice.bans().inForce(),
        budgets,
        config,
        subject,
        found.map(ActivitySearch.Result::entries).orElse(List.of()));
  }

  private LookupJson document(
      Config config,
      LookupSubject subject,
      List<RouteBudgets> routes,
      Optional<ActivitySearch.Result> found,
      Optional<RemedyFinder.RemedyJson> remedy) {
    BansInForce bans = sluice.bans().inForce();
    Optional<List<Activity>> activity = found.map(ActivitySearch.Result::entries);
    return new LookupJson(
        subject.ip(),
        subject.pubkey().orElse(null),
        subject.groupsAmong(config.policy().groups()),
        subject.banAmong(bans).map(BanJson::of).orElse(null),
        remedy.orElse(null),
        routes.isEmpty(),
        routes.stream().map(route -> route.toJson(subject)).toList(),
        activity.map(ActivityJson::refusals).orElse(null),
        activity
            .map(all -> ActivityJson.addresses(all, subject.pubkey().orElse(""), bans))
            .orElse(null),
        found.map(ActivitySearch.Result::replicas).orElse(null));
  }
}
