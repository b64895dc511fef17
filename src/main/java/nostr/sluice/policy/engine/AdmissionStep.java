package nostr.sluice.policy.engine;

import io.vertx.core.Future;
import java.util.List;
import java.util.Optional;
import nostr.sluice.policy.verdict.Verdict;

/** One step from a request to its verdict. A refusal ends the steps. */
interface AdmissionStep {
  Future<Verdict> PASS = Future.succeededFuture(Verdict.ALLOWED);

  /** The future never fails. */
  Future<Verdict> apply(Evaluation evaluation);

  static Future<Verdict> passUnless(Optional<Verdict.Refusal> refusal) {
    return refusal.isPresent() ? Future.succeededFuture(refusal.get()) : PASS;
  }

  /** Applies the steps in order, until one refuses. */
  static Future<Verdict> run(List<AdmissionStep> steps, Evaluation evaluation) {
    return run(steps, evaluation, Verdict.ALLOWED);
  }

  /** Most steps answer at once, and a loop spares them the cost of chained futures. */
  private static Future<Verdict> run(
      List<AdmissionStep> steps, Evaluation evaluation, Verdict start) {
    Verdict verdict = start;
    for (int i = 0; i < steps.size() && verdict instanceof Verdict.Allowed allowed; i++) {
      Future<Verdict> result = steps.get(i).apply(evaluation);
      if (!result.succeeded()) {
        List<AdmissionStep> rest = steps.subList(i + 1, steps.size());
        return result.compose(next -> run(rest, evaluation, allowed.then(next)));
      }
      verdict = allowed.then(result.result());
    }
    return Future.succeededFuture(verdict);
  }
}
