package nostr.sluice.policy.engine;

import static java.util.function.Predicate.not;

import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import nostr.sluice.limit.LocalLeaseStore;
import nostr.sluice.limit.ReplicaBroadcast;
import nostr.sluice.limit.Store;
import nostr.sluice.policy.PolicySource;
import nostr.sluice.policy.RuleListener;
import nostr.sluice.policy.ShadowMode;
import nostr.sluice.policy.ban.BanEnforcer;
import nostr.sluice.policy.ban.BanRegistry;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.key.FingerprintSecret;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.rule.RuleAction;
import nostr.sluice.policy.rule.RuleCost;
import nostr.sluice.policy.verdict.Verdict;

/**
 * Gives the verdict on each request. It uses no socket, only a store and a clock. An instance
 * serves one thread, and the futures that it returns never fail.
 */
public final class PolicyEngine {
  private final EngineClock clock;
  private final BanEnforcer bans;
  private final ConnectionLimiter connections;
  private final RateLimiter limiter;
  private final RequestDelayer delayer;
  private final ShadowRules shadowRules;

  /** From request to verdict, the cheapest first. */
  private final List<AdmissionStep> steps;

  /** What a delayed request passes again, if a reload has changed the policy meanwhile. */
  private final List<AdmissionStep> stepsAfterReload;

  /** The store must not fail. {@link nostr.sluice.limit.FallbackStore} makes Redis such a store. */
  public PolicyEngine(
      Store store,
      EngineClock clock,
      FingerprintSecret secret,
      BanRegistry bans,
      ConnectionLimiter connections,
      WritePolicy.Finder writePolicies) {
    this.clock = clock;
    this.bans = new BanEnforcer(bans, store);
    this.connections = connections;
    limiter = new RateLimiter(store, clock, secret);
    delayer = new RequestDelayer(clock);
    shadowRules = new ShadowRules(limiter);
    steps =
        List.of(
            this::checkBans,
            this::checkAccess,
            this::checkCaps,
            this::chargeRules,
            new WritePolicyStep(writePolicies));
    stepsAfterReload =
        List.of(
            this::checkBans,
            this::checkAccess,
            this::checkCaps,
            each -> admit(each, each.enforcedRules()));
  }

  /** An engine on its own: with no plugins, no automatic bans and no other replicas. */
  public static PolicyEngine standalone(Store store, EngineClock clock) {
    var alone = new ReplicaBroadcast();
    var bans = new BanRegistry(Optional::empty, alone, clock, ban -> {});
    var leases = new LocalLeaseStore();
    return new PolicyEngine(
        store,
        clock,
        FingerprintSecret.fixed(),
        bans,
        new ConnectionLimiter(leases, leases),
        route -> Optional.empty());
  }

  public Future<Verdict> decide(PolicySource source, AdmissionRequest request) {
    return runAndCountRefusal(steps, new Evaluation(source, request, clock.instant()));
  }

  /** A connection that is allowed counts against the route's caps until it has {@code closed}. */
  public Future<Verdict> connect(PolicySource source, AdmissionRequest request, Future<?> closed) {
    var all = new ArrayList<>(steps);
    all.add(evaluation -> connections.acquire(evaluation, closed));
    return runAndCountRefusal(all, new Evaluation(source, request, clock.instant()));
  }

  /** Counts a refusal that a session has found by itself, such as one subscription too many. */
  public Future<Verdict> countRefusal(
      PolicySource source, AdmissionRequest request, Verdict refusal) {
    return runAndCountRefusal(
        List.of(any -> Future.succeededFuture(refusal)),
        new Evaluation(source, request, clock.instant()));
  }

  /** To be called after a reload, since the new rules may admit a delayed request sooner. */
  public void retryDelayed() {
    delayer.retryAll();
  }

  /** Refuses the delayed requests of a connection that is about to end. */
  public void refuseDelayed(Client client, Verdict.Refusal refusal) {
    delayer.refuseAll(client, refusal);
  }

  /** Calls {@code wake} whenever the relay may be read again. */
  public DownloadThrottle throttle(PolicySource source, Client client, Runnable wake) {
    return new DownloadThrottle(limiter, clock, source, client, wake);
  }

  public RelayTimeBudget relayTime(PolicySource source, Client client) {
    return new RelayTimeBudget(limiter, source, client);
  }

  public BanEnforcer bans() {
    return bans;
  }

  private Future<Verdict> checkBans(Evaluation evaluation) {
    return AdmissionStep.passUnless(
        bans.refusal(evaluation.request(), evaluation.policy().route()));
  }

  private Future<Verdict> checkAccess(Evaluation evaluation) {
    return AdmissionStep.passUnless(evaluation.policy().access().refusal(evaluation.request()));
  }

  private Future<Verdict> checkCaps(Evaluation evaluation) {
    Optional<Verdict.Refusal> refusal =
        evaluation.policy().caps().refusal(evaluation.request(), clock);
    return refusal.isPresent() && evaluation.source().enforces(RuleListener.DryRunStep.CAPS)
        ? Future.succeededFuture(refusal.get())
        : AdmissionStep.PASS;
  }

  private Future<Verdict> chargeRules(Evaluation evaluation) {
    List<Rule> rules = evaluation.enforcedRules();
    Future<Verdict> verdict =
        delayer.attempt(evaluation, rules, () -> chargeOnce(evaluation, rules));
    return shadowRules.charge(evaluation, verdict);
  }

  private Future<Verdict> chargeOnce(Evaluation evaluation, List<Rule> rules) {
    return evaluation.isOutdated()
        ? AdmissionStep.run(stepsAfterReload, evaluation.reloaded())
        : admit(evaluation, rules);
  }

  /**
   * A read that must wait for relay time is admitted by its other rules. It then waits with the
   * queued reads, where it holds up no other message and can be withdrawn.
   */
  private Future<Verdict> admit(Evaluation evaluation, List<Rule> rules) {
    Future<Verdict> verdict = limiter.apply(evaluation, rules);
    if (evaluation.policy().rules().timeRules().isEmpty()) {
      return verdict;
    }
    return verdict.compose(
        given -> {
          List<Rule> delaying =
              given instanceof Verdict.Limited limited
                  ? limited.rules().stream()
                      .filter(
                          rule -> rule.cost() == RuleCost.TIME && rule.action() == RuleAction.DELAY)
                      .toList()
                  : List.of();
          return delaying.isEmpty()
              ? verdict
              : limiter.apply(evaluation, rules.stream().filter(not(delaying::contains)).toList());
        });
  }

  private Future<Verdict> runAndCountRefusal(List<AdmissionStep> steps, Evaluation evaluation) {
    Future<Verdict> verdict = AdmissionStep.run(steps, evaluation);
    return evaluation.policy().shadow() == ShadowMode.OFF
        ? bans.count(evaluation.request(), evaluation.policy().route(), verdict)
        : verdict;
  }
}
