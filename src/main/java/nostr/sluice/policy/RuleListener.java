package nostr.sluice.policy;

import nostr.sluice.policy.headroom.Headroom;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.verdict.Verdict;

/** Is told when a shadow rule counts, a request is delayed, or a dry run lets a request pass. */
public interface RuleListener {
  /** The steps besides the rules that only count under {@code shadow: all}. */
  enum DryRunStep {
    CAPS,
    PLUGIN
  }

  /** A shadow rule has counted a request. The verdict is the one that it would have given. */
  void onShadowCount(Rule rule, AdmissionRequest request, Verdict verdict);

  void onDelay(Rule rule);

  void onDryRunRefusal(DryRunStep step);

  /** Is told what each request asks of the rules' counters. */
  default Headroom headroom() {
    return Headroom.NONE;
  }
}
