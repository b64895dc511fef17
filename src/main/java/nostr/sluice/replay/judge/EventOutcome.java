package nostr.sluice.replay.judge;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import nostr.sluice.policy.Policy;
import nostr.sluice.policy.PolicySource;
import nostr.sluice.policy.RuleListener;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.verdict.Verdict;
import nostr.sluice.replay.input.ExportedEvent;

/** Follows one event through the engine, and adds what happens to the tally of each check. */
final class EventOutcome implements PolicySource, RuleListener {
  private final Policy policy;
  private final CheckList checks;
  private final ExportedEvent event;
  private final AdmissionRequest request;
  private final List<Rule> delayedBy = new ArrayList<>(0);

  EventOutcome(Policy policy, CheckList checks, ExportedEvent event, AdmissionRequest request) {
    this.policy = policy;
    this.checks = checks;
    this.event = event;
    this.request = request;
  }

  @Override
  public Policy policy() {
    return policy;
  }

  @Override
  public RuleListener listener() {
    return this;
  }

  @Override
  public void onShadowCount(Rule rule, AdmissionRequest counted, Verdict verdict) {
    if (verdict instanceof Verdict.Refusal refusal) {
      checks.tallyOf(rule).addRefusal(event, refusal);
    } else {
      checks.tallyOf(rule).addAdmitted();
    }
  }

  @Override
  public void onDelay(Rule rule) {
    delayedBy.add(rule);
  }

  @Override
  public void onDryRunRefusal(DryRunStep step) {
    checks.countStatelessRefusal(event, request);
  }

  void onAdmitted(Verdict.Allowed verdict, long waitedMillis) {
    verdict.rules().forEach(rule -> checks.tallyOf(rule).addAdmitted());
    delayedBy.forEach(rule -> checks.tallyOf(rule).addDelay(waitedMillis));
  }

  void onRefused(Verdict.Refusal refusal) {
    if (refusal instanceof Verdict.Limited limited) {
      limited.rules().forEach(rule -> checks.tallyOf(rule).addRefusal(event, refusal));
    } else if (!checks.countStatelessRefusal(event, request)) {
      policy
          .rules()
          .enforcedOn(request, Instant.ofEpochSecond(event.message().createdAt()))
          .stream()
          .filter(rule -> rule.canNeverAdmit(request))
          .forEach(rule -> checks.tallyOf(rule).addRefusal(event, refusal));
    }
  }
}
