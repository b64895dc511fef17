package nostr.sluice.policy.engine;

import io.vertx.core.Future;
import java.util.List;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.verdict.Verdict;

/** Charges each shadow rule on its own, and tells the listener whether it would have refused. */
record ShadowRules(RateLimiter limiter) {
  /**
   * Returns the verdict of the other rules unchanged, but only once the shadow rules are charged. A
   * flood could otherwise queue up their charges without end.
   */
  Future<Verdict> charge(Evaluation evaluation, Future<Verdict> verdict) {
    List<Rule> rules = evaluation.shadowRules();
    if (rules.isEmpty()) {
      return verdict;
    }
    ClientMessage.WithEvent event = evaluation.request().event();
    if (event != null) {
      List<Rule> withoutAuthor = evaluation.withoutAuthor().shadowRules();
      boolean dependsOnSignature =
          rules.stream().anyMatch(Rule::needsSignatureCheck) || !withoutAuthor.equals(rules);
      // An event that is already refused is not worth a signature check.
      if (dependsOnSignature
          && (verdict.result() instanceof Verdict.Refusal || event.verified().isEmpty())) {
        rules = withoutAuthor.stream().filter(Rule::isPerSender).toList();
      }
    }
    return Future.join(rules.stream().map(rule -> count(evaluation, rule)).toList())
        .compose(counted -> verdict);
  }

  private Future<Verdict> count(Evaluation evaluation, Rule rule) {
    AdmissionRequest request = evaluation.request();
    return limiter
        .applyShadow(evaluation, rule)
        .onSuccess(
            given -> {
              // The rule does not apply to an event that has no value for its keys.
              if (!given.equals(Verdict.ALLOWED)) {
                evaluation.source().listener().onShadowCount(rule, request, given);
              }
            });
  }
}
