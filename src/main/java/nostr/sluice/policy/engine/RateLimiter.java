package nostr.sluice.policy.engine;

import io.vertx.core.Future;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import nostr.sluice.limit.Charge;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;
import nostr.sluice.limit.Store;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.policy.client.Group;
import nostr.sluice.policy.headroom.Headroom;
import nostr.sluice.policy.key.FingerprintSecret;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.rule.ChargeRequestBuilder;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.rule.RuleCharges;
import nostr.sluice.policy.rule.RuleCost;
import nostr.sluice.policy.verdict.Verdict;

/**
 * Charges a request to all of its rules, or to none. It checks an event's signature only if the
 * verdict depends on it. It tells {@link Headroom} of each request once, whatever the verdict.
 */
record RateLimiter(Store store, InstantSource clock, FingerprintSecret secret) {
  Future<Verdict> apply(Evaluation evaluation, List<Rule> rules) {
    AdmissionRequest request = evaluation.request();
    if (request.message() instanceof ClientMessage.Malformed malformed) {
      return chargeAndRefuse(evaluation, rules, new Verdict.Invalid(malformed.flaw()));
    }
    for (Rule rule : rules) {
      if (rule.canNeverAdmit(request)) {
        measure(evaluation, charges(evaluation, withoutThoseThatCountOnce(rules)), false);
        return Future.succeededFuture(overBurst(rule));
      }
    }
    ClientMessage.WithEvent event = request.event();
    if (event == null || !dependsOnSignature(evaluation, rules)) {
      return measureAndSpend(evaluation, rules);
    }
    // A refusal charges nobody, so it can use the claimed author and skip the signature check.
    List<Rule> cheap = withoutThoseThatCountOnce(rules);
    RuleCharges charges = charges(evaluation, cheap);
    Optional<Verdict.Refusal> known = knownRefusal(request, charges);
    if (known.isPresent()) {
      measure(evaluation, charges, false);
      return Future.succeededFuture(known.get());
    }
    if (event.verified().isEmpty()) {
      Evaluation forged = evaluation.withoutAuthor();
      List<Rule> perSender = forged.enforcedRules().stream().filter(Rule::isPerSender).toList();
      return chargeAndRefuse(forged, perSender, Verdict.unverified(event));
    }
    RuleCharges all = cheap.size() == rules.size() ? charges : charges(evaluation, rules);
    measure(evaluation, all, true);
    return spend(request, all);
  }

  /**
   * The verdict that a shadow rule would give. The caller must have verified the event, if the rule
   * needs that.
   */
  Future<Verdict> applyShadow(Evaluation evaluation, Rule rule) {
    AdmissionRequest request = evaluation.request();
    RuleCharges charges = charges(evaluation, List.of(rule));
    headroom(evaluation).add(charges, request, true, evaluation.arrived());
    return rule.canNeverAdmit(request)
        ? Future.succeededFuture(asIfExhausted(request, rule, charges))
        : spend(request, charges);
  }

  /** Tells the headroom of a cost that is charged later, or in parts. */
  void measureCost(Evaluation evaluation, List<Rule> rules, long cost) {
    headroom(evaluation).addCost(charges(evaluation, rules), cost, evaluation.arrived());
  }

  /** Charges without any check of the request, and without telling the headroom. */
  Future<Verdict> charge(Evaluation evaluation, List<Rule> rules) {
    return rules.isEmpty()
        ? AdmissionStep.PASS
        : spend(evaluation.request(), charges(evaluation, rules));
  }

  /** Adds a cost to a rule's counter, whether or not it fits. */
  void overdraw(Evaluation evaluation, Rule rule, long cost) {
    if (cost > 0) {
      Charge charge = charges(evaluation, List.of(rule)).request().charges().get(0);
      store.spend(ChargeRequest.of(charge.overdrawn(cost)));
    }
  }

  /** The refusal that a request would get, if that is known without any I/O. */
  Optional<Verdict.Refusal> knownRefusal(Evaluation evaluation, List<Rule> rules) {
    return knownRefusal(evaluation.request(), charges(evaluation, rules));
  }

  private Optional<Verdict.Refusal> knownRefusal(AdmissionRequest request, RuleCharges charges) {
    return store
        .knownRefusal(charges.request())
        .map(known -> (Verdict.Refusal) verdict(request, charges, known));
  }

  private static Verdict overBurst(Rule rule) {
    String most = rule.limit().burst() + " " + rule.cost().unit();
    return Verdict.Blocked.by(
        rule.name(), "a message may have at most " + most + " (" + rule.name() + ")");
  }

  /** The verdict of a rule that has no room at all. */
  private static Verdict asIfExhausted(AdmissionRequest request, Rule rule, RuleCharges charges) {
    return charges.sources().isEmpty()
        ? Verdict.ALLOWED
        : new Verdict.Limited(
            List.of(rule), rule, charges.sources().get(0).subjectOf(request), Duration.ZERO, false);
  }

  private static List<Rule> withoutThoseThatCountOnce(List<Rule> rules) {
    for (Rule rule : rules) {
      if (rule.countsOnce()) {
        var rest = new ArrayList<>(rules);
        rest.removeIf(Rule::countsOnce);
        return rest;
      }
    }
    return rules;
  }

  /**
   * It does if a rule needs the check, or if the author's groups change the rules, access or caps.
   */
  private boolean dependsOnSignature(Evaluation evaluation, List<Rule> rules) {
    for (Rule rule : rules) {
      if (rule.needsSignatureCheck()) {
        return true;
      }
    }
    if (!Group.anyListsKeys(evaluation.policy().groups())) {
      return false;
    }
    Evaluation anonymous = evaluation.withoutAuthor();
    return !anonymous.enforcedRules().equals(rules)
        || evaluation.policy().access().refusal(anonymous.request()).isPresent()
        || evaluation.policy().caps().refusal(anonymous.request(), clock).isPresent();
  }

  /** Bad input is charged too, so that a flood of it is soon refused without any checks. */
  private Future<Verdict> chargeAndRefuse(
      Evaluation evaluation, List<Rule> rules, Verdict invalid) {
    return measureAndSpend(evaluation, rules)
        .map(verdict -> verdict instanceof Verdict.Limited ? verdict : invalid);
  }

  /** For rules that charge no author. */
  private Future<Verdict> measureAndSpend(Evaluation evaluation, List<Rule> rules) {
    if (rules.isEmpty()) {
      return AdmissionStep.PASS;
    }
    RuleCharges charges = charges(evaluation, rules);
    measure(evaluation, charges, false);
    return spend(evaluation.request(), charges);
  }

  /** A delayed request comes here again and again, and counts only the first time. */
  private static void measure(Evaluation evaluation, RuleCharges charges, boolean verified) {
    if (!evaluation.measured().getAndSet(true)) {
      headroom(evaluation).add(charges, evaluation.request(), verified, evaluation.arrived());
    }
  }

  private static Headroom headroom(Evaluation evaluation) {
    return evaluation.source().listener().headroom();
  }

  private RuleCharges charges(Evaluation evaluation, List<Rule> rules) {
    String route = evaluation.policy().route();
    return new ChargeRequestBuilder(route, evaluation.request(), clock.instant(), secret)
        .build(rules);
  }

  private Future<Verdict> spend(AdmissionRequest request, RuleCharges charges) {
    return charges.sources().isEmpty()
        ? AdmissionStep.PASS
        : store.spend(charges.request()).map(result -> verdict(request, charges, result));
  }

  private static Verdict verdict(
      AdmissionRequest request, RuleCharges charges, ChargeResult result) {
    if (!(result instanceof ChargeResult.Refused refused)) {
      return result instanceof ChargeResult.Granted
          ? new Verdict.Allowed(charges.rules())
          : Verdict.STORE_DOWN;
    }
    var exceeded = new ArrayList<Rule>(2);
    RuleCharges.Source slowest = charges.sources().get(0);
    Duration longest = Duration.ZERO;
    boolean clientFault = false;
    for (int i = 0; i < charges.sources().size(); i++) {
      RuleCharges.Source source = charges.sources().get(i);
      Charge charge = charges.request().charges().get(i);
      Duration wait = refused.waits().get(charge.key());
      if (wait != null) {
        if (!exceeded.contains(source.rule())) {
          exceeded.add(source.rule());
        }
        clientFault |= isOwnCounter(source.rule(), charge, refused.replay());
        if (wait.compareTo(longest) > 0) {
          slowest = source;
          longest = wait;
        }
      }
    }
    return new Verdict.Limited(
        exceeded, slowest.rule(), slowest.subjectOf(request), longest, clientFault);
  }

  /**
   * Only an author's new events spend the author's counter. Anyone can spend the replay counter.
   * Relay time is an estimate, which the load of others can raise.
   */
  private static boolean isOwnCounter(Rule rule, Charge charge, boolean replay) {
    return (rule.isPerClient() && rule.cost() != RuleCost.TIME)
        || (rule.isPerAuthor() && !charge.keyToCharge(replay).equals(charge.replayKey()));
  }
}
