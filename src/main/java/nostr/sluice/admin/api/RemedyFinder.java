package nostr.sluice.admin.api;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNull;

import io.vertx.core.Future;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import nostr.sluice.config.Config;
import nostr.sluice.net.IpAddress;
import nostr.sluice.net.IpRange;
import nostr.sluice.policy.ban.Ban;
import nostr.sluice.policy.ban.BanOrigin;
import nostr.sluice.policy.ban.BansInForce;
import nostr.sluice.policy.budget.BudgetService;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.verdict.BanTarget;
import nostr.sluice.refusals.Activity;
import nostr.sluice.refusals.Sender;
import org.jspecify.annotations.Nullable;

/**
 * Finds the one action that would let a key or an address through again. It never offers to lift a
 * ban that the subject only ran into, such as that of a phrase: a spammer runs into those too.
 *
 * @param activity the subject's, the latest first
 */
record RemedyFinder(
    BansInForce bans,
    BudgetHandler budgets,
    Config config,
    LookupSubject subject,
    List<Activity> activity) {
  /**
   * @param delete the request that does it; null if the operator must decide
   * @param evidence what ties the key to the address or event in question; null if none is needed
   */
  record RemedyJson(String words, @Nullable RequestJson delete, @Nullable String evidence) {}

  /** A DELETE on the API. */
  record RequestJson(String path, Map<String, String> parameters) {}

  /** Takes the subject's own budgets, by route. Fails while Redis is down. */
  Future<Optional<RemedyJson>> find(List<RouteBudgets> own) {
    Optional<RemedyJson> known = endBanOrBlock().or(() -> resetIfSpent(subject, own, null));
    Activity refused = latestRefusal().orElse(null);
    if (known.isPresent() || refused == null) {
      return Future.succeededFuture(known);
    }
    IpAddress address = IpRange.parse(refused.sender().ip()).network();
    var client = Optional.of(new Client(address, config.server().clientIp().ipv6Prefix()));
    var withKey = new LookupSubject(client, Optional.ofNullable(refused.sender().pubkey()));
    return resetIfSpent(new LookupSubject(client, Optional.empty()), refused)
        .compose(
            found ->
                found.isPresent() ? Future.succeededFuture(found) : resetIfSpent(withKey, refused))
        .map(found -> found.or(this::nameLatestCause));
  }

  Optional<RemedyJson> findWithoutBudgets() {
    return endBanOrBlock().or(this::nameLatestCause);
  }

  private Optional<RemedyJson> endBanOrBlock() {
    return subject
        .banAmong(bans)
        .map(ban -> lift(ban, null))
        .or(this::leaveBlockedGroup)
        .or(this::liftBanOfAddress);
  }

  private Optional<RemedyJson> leaveBlockedGroup() {
    return config.routes().stream()
        .flatMap(route -> subject.groupsAmong(route.policy().access().blocked()).stream())
        .findFirst()
        .map(
            group ->
                new RemedyJson(
                    "Take it out of the group " + group + ", which is blocked.", null, null));
  }

  /** Offers to lift the ban of an address that the key came from, the best evidence first. */
  private Optional<RemedyJson> liftBanOfAddress() {
    return activity.stream()
        .sorted(comparing(Activity::sender, Sender.BEST_EVIDENCE_FIRST))
        .flatMap(
            entry ->
                bans.covering(BanTarget.parse("ip", entry.sender().ip()))
                    .filter(ban -> ban.scope().appliesOn(entry.route()))
                    .map(ban -> lift(ban, evidenceOf(entry))))
        .findFirst();
  }

  /** For the address from which the subject was refused, alone or with its key. */
  private Future<Optional<RemedyJson>> resetIfSpent(LookupSubject sender, Activity refused) {
    return budgets
        .of(config, sender)
        .map(byRoute -> resetIfSpent(sender, byRoute, evidenceOf(refused)));
  }

  private static Optional<RemedyJson> resetIfSpent(
      LookupSubject owner, List<RouteBudgets> byRoute, @Nullable String evidence) {
    return byRoute.stream()
        .flatMap(route -> route.budgets().stream())
        .filter(BudgetService.Budget::needsReset)
        .findFirst()
        .map(
            spent ->
                new RemedyJson(
                    "Reset the budgets of %s, to refill the rule %s."
                        .formatted(owner, spent.rule().name()),
                    new RequestJson("/api/budget", owner.parameters()),
                    evidence));
  }

  private Optional<RemedyJson> nameLatestCause() {
    return latestRefusal()
        .map(
            entry -> {
              Activity.Refusal refusal = requireNonNull(entry.refusal());
              String cause =
                  refusal
                      .ban()
                      .map(target -> "the ban of " + target.describe())
                      .orElse(refusal.rule());
              return new RemedyJson(
                  "It has no ban of its own. If the refusals go on, see %s on route %s."
                      .formatted(cause, entry.route()),
                  null,
                  evidenceOf(entry));
            });
  }

  /** Skips a refusal by a ban that has since ended. */
  private Optional<Activity> latestRefusal() {
    return activity.stream()
        .filter(entry -> entry.refusal() != null)
        .filter(entry -> requireNonNull(entry.refusal()).ban().stream().allMatch(this::isBanned))
        .findFirst();
  }

  /** An address that was asked about needs no evidence. */
  private @Nullable String evidenceOf(Activity entry) {
    return entry.sender().ip().equals(subject.ip()) ? null : ActivityJson.evidence(entry.sender());
  }

  private boolean isBanned(BanTarget target) {
    return bans.covering(target).findAny().isPresent();
  }

  private static RemedyJson lift(Ban ban, @Nullable String evidence) {
    BanTarget target = ban.target();
    boolean isRange = ban.origin().cause() == BanOrigin.Cause.OPERATOR_RANGE;
    return new RemedyJson(
        "Lift the ban of "
            + target.describe()
            + (isRange ? ", which lets that whole range back in." : "."),
        new RequestJson("/api/bans", Map.of(target.type(), target.value())),
        evidence);
  }
}
