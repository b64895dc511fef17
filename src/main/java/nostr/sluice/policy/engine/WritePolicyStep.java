package nostr.sluice.policy.engine;

import io.vertx.core.Future;
import java.util.Optional;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.policy.PolicySource;
import nostr.sluice.policy.RuleListener;
import nostr.sluice.policy.verdict.Verdict;

/** Checks an event's signature and asks the route's write policy, if there is one. */
record WritePolicyStep(WritePolicy.Finder policies) implements AdmissionStep {
  @Override
  public Future<Verdict> apply(Evaluation evaluation) {
    ClientMessage.WithEvent event = evaluation.request().event();
    PolicySource source = evaluation.source();
    // A reload may have renamed the route while a rule delayed the event.
    WritePolicy policy = event == null ? null : policies.of(source.policy().route()).orElse(null);
    if (event == null || policy == null) {
      return PASS;
    }
    return event
        .verified()
        .map(genuine -> policy.check(evaluation.request().client(), genuine))
        .orElseGet(() -> Future.succeededFuture(Optional.of(Verdict.unverified(event))))
        .map(
            refusal ->
                refusal.isPresent() && source.enforces(RuleListener.DryRunStep.PLUGIN)
                    ? refusal.get()
                    : Verdict.ALLOWED);
  }
}
