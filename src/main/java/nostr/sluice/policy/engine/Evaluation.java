package nostr.sluice.policy.engine;

import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import nostr.sluice.policy.Policy;
import nostr.sluice.policy.PolicySource;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.rule.Rule;

/**
 * A request on its way through the engine.
 *
 * @param policy the one that was in force when the request came, or when it was {@link #reloaded}
 * @param measured whether the headroom of its enforced rules has counted it
 */
record Evaluation(
    PolicySource source,
    Policy policy,
    AdmissionRequest request,
    Instant arrived,
    AtomicBoolean measured) {
  Evaluation(PolicySource source, AdmissionRequest request, Instant arrived) {
    this(source, source.policy(), request, arrived, new AtomicBoolean());
  }

  boolean isOutdated() {
    return !source.policy().rules().equals(policy.rules());
  }

  /** The same request under the policy that is in force now. */
  Evaluation reloaded() {
    return new Evaluation(source, source.policy(), request, arrived, measured);
  }

  Evaluation withoutAuthor() {
    return new Evaluation(source, policy, request.withoutAuthor(), arrived, measured);
  }

  List<Rule> enforcedRules() {
    return policy.rules().enforcedOn(request, arrived);
  }

  Stream<Rule> allRules() {
    return Stream.concat(enforcedRules().stream(), shadowRules().stream());
  }

  List<Rule> shadowRules() {
    return policy.rules().shadowedOn(request, arrived);
  }
}
