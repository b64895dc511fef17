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
import nostr.sluice.limit.Limit;
import nostr.sluice.limit.Store;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.policy.client.Group;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.rule.ChargeRequestBuilder;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.rule.RuleCost;
import nostr.sluice.policy.verdict.Verdict;

/**
 * Charges a request to all of its rules, or to none. It checks an event's signature only if the
 * verdict depends on the author.
 */
record RateLimiter(Store store, InstantSource clock) {
  Future<Verdict> apply(Evaluation evaluation, List<Rule> rules) {
    AdmissionRequest request = evaluation.request();
    if (request.message() instanceof ClientMessage.Malformed malformed) {
      return chargeAndRefuse(evaluation, rules, new Verdict.Invalid(malformed.flaw()));
    }
    for (Rule rule : rules) {
      if (rule.canNeverAdmit(request)) {
        return Future.succeededFuture(
            Verdict.Blocked.because(
                "a message may have at most %d %s (%s)"
                    .formatted(rule.limit().burst(), rule.cost().unit(), rule.name())));
      }
    }
    ClientMessage.WithEvent event = request.event();
    if (event == null || !dependsOnAuthor(evaluation, rules)) {
      return charge(evaluation, rules);
    }
    // A refusal charges nobody, so it can use the claimed author and skip the signature check.
    ChargeRequest charges = charges(evaluation, rules);
    Optional<ChargeResult> known = store.knownRefusal(charges);
    if (known.isPresent()) {
      return Future.succeededFuture(verdict(rules, charges, known.get()));
    }
    if (event.verified().isEmpty()) {
      Evaluation forged = evaluation.withoutAuthor();
      List<Rule> perSender = forged.enforcedRules().stream().filter(Rule::isPerSender).toList();
      return chargeAndRefuse(forged, perSender, Verdict.unverified(event));
    }
    return spend(rules, charges);
  }

  /** Charges without any check of the request. */
  Future<Verdict> charge(Evaluation evaluation, List<Rule> rules) {
    return rules.isEmpty() ? AdmissionStep.PASS : spend(rules, charges(evaluation, rules));
  }

  /** Adds a cost to a rule's counter, whether or not it fits. */
  void overdraw(Evaluation evaluation, Rule rule, long cost) {
    if (cost > 0) {
      String counter = charges(evaluation, List.of(rule)).charges().get(0).key();
      Limit unbounded = rule.limit().withoutCeiling();
      store.spend(ChargeRequest.of(new Charge(unbounded, counter, null, cost, rule.onFailure())));
    }
  }

  /** The refusal that a request would get, if that is known without any I/O. */
  Optional<Verdict.Refusal> knownRefusal(Evaluation evaluation, List<Rule> rules) {
    ChargeRequest charges = charges(evaluation, rules);
    return store
        .knownRefusal(charges)
        .map(known -> (Verdict.Refusal) verdict(rules, charges, known));
  }

  /**
   * It does if a rule counts per author, or if the author's groups change the rules, the access or
   * the caps. An allowance for old events is only for genuine ones.
   */
  private boolean dependsOnAuthor(Evaluation evaluation, List<Rule> rules) {
    for (Rule rule : rules) {
      if (rule.isPerAuthor() || rule.age().min().isPresent()) {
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
    return charge(evaluation, rules)
        .map(verdict -> verdict instanceof Verdict.Limited ? verdict : invalid);
  }

  private ChargeRequest charges(Evaluation evaluation, List<Rule> rules) {
    String route = evaluation.policy().route();
    return new ChargeRequestBuilder(route, evaluation.request(), clock.instant()).build(rules);
  }

  private Future<Verdict> spend(List<Rule> rules, ChargeRequest charges) {
    return rules.isEmpty()
        ? AdmissionStep.PASS
        : store.spend(charges).map(result -> verdict(rules, charges, result));
  }

  private static Verdict verdict(List<Rule> rules, ChargeRequest charges, ChargeResult result) {
    if (!(result instanceof ChargeResult.Refused refused)) {
      return result instanceof ChargeResult.Granted
          ? new Verdict.Allowed(rules)
          : Verdict.STORE_DOWN;
    }
    var exceeded = new ArrayList<Rule>(refused.waits().size());
    Rule slowest = rules.get(0);
    Duration longest = Duration.ZERO;
    boolean clientFault = false;
    for (int i = 0; i < rules.size(); i++) {
      Charge charge = charges.charges().get(i);
      Duration wait = refused.waits().get(charge.key());
      if (wait != null) {
        exceeded.add(rules.get(i));
        clientFault |= isOwnCounter(rules.get(i), charge, refused.replay());
        if (wait.compareTo(longest) > 0) {
          slowest = rules.get(i);
          longest = wait;
        }
      }
    }
    return new Verdict.Limited(exceeded, slowest, longest, clientFault);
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
