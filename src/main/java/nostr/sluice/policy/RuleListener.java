package nostr.sluice.policy;

import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.rule.Rule;

/** Is told when a shadow rule counts, a request is delayed, or a dry run lets a request pass. */
public interface RuleListener {
  /** The steps besides the rules that only count under {@code shadow: all}. */
  enum DryRunStep {
    CAPS,
    PLUGIN
  }

  /** A shadow rule has counted a request. It would have refused one that is {@code over}. */
  void onShadowCount(Rule rule, AdmissionRequest request, boolean over);

  void onDelay(Rule rule);

  void onDryRunRefusal(DryRunStep step);
}
