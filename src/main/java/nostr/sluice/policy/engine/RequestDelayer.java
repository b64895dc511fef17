package nostr.sluice.policy.engine;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.rule.RuleAction;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/**
 * Makes a request that is over a rule with {@code action: delay} wait until it fits. Each client's
 * delayed requests form a queue, so a later one never takes the room that an earlier one waits for.
 */
final class RequestDelayer {
  /** Exists while the client has a request under a rule that delays. */
  private static final class ClientQueue {
    int requests;
    Future<?> last = Future.succeededFuture();

    /** Completing it makes the first request try again. */
    Promise<Void> wakeUp = Promise.promise();

    Verdict.@Nullable Refusal closing;
  }

  private final EngineClock clock;
  private final Map<Client, ClientQueue> queues = new HashMap<>();

  RequestDelayer(EngineClock clock) {
    this.clock = clock;
  }

  /** Runs {@code charge} once, or again and again for as long as the rules let the request wait. */
  Future<Verdict> attempt(
      Evaluation evaluation, List<Rule> rules, Supplier<Future<Verdict>> charge) {
    for (Rule rule : rules) {
      if (rule.action() == RuleAction.DELAY) {
        return new DelayedRequest(evaluation, charge).start();
      }
    }
    return charge.get();
  }

  void retryAll() {
    List.copyOf(queues.values()).forEach(queue -> queue.wakeUp.tryComplete());
  }

  void refuseAll(Client client, Verdict.Refusal refusal) {
    ClientQueue queue = queues.get(client);
    if (queue != null) {
      queue.closing = refusal;
      queue.wakeUp.tryComplete();
    }
  }

  private final class DelayedRequest {
    private final Evaluation evaluation;
    private final Supplier<Future<Verdict>> charge;
    private final ClientQueue queue;
    private boolean reported;

    DelayedRequest(Evaluation evaluation, Supplier<Future<Verdict>> charge) {
      this.evaluation = evaluation;
      this.charge = charge;
      this.queue = queues.computeIfAbsent(evaluation.request().client(), any -> new ClientQueue());
    }

    /** While nothing waits, first attempts skip the queue, so that they share a trip to Redis. */
    Future<Verdict> start() {
      queue.requests++;
      Future<Verdict> verdict =
          queue.last.isComplete() ? chargeOrElse(over -> enqueue()) : enqueue();
      return verdict.andThen(
          done -> {
            if (--queue.requests == 0) {
              queues.remove(evaluation.request().client());
            }
          });
    }

    private Future<Verdict> enqueue() {
      Future<Verdict> verdict = queue.last.transform(previous -> retry());
      queue.last = verdict;
      return verdict;
    }

    private Future<Verdict> retry() {
      if (queue.closing != null) {
        return Future.succeededFuture(queue.closing);
      }
      // Made before the charge, since a reload or a close may come while Redis is being asked.
      Promise<Void> wakeUp = Promise.promise();
      queue.wakeUp = wakeUp;
      return chargeOrElse(limited -> sleepAndRetry(limited, wakeUp));
    }

    private Future<Verdict> chargeOrElse(Function<Verdict.Limited, Future<Verdict>> wait) {
      return charge
          .get()
          .compose(
              verdict ->
                  verdict instanceof Verdict.Limited limited && mayWait(limited)
                      ? wait.apply(limited)
                      : Future.succeededFuture(verdict));
    }

    private Future<Verdict> sleepAndRetry(Verdict.Limited limited, Promise<Void> wakeUp) {
      if (!reported) {
        reported = true;
        limited.rules().forEach(evaluation.source().listener()::onDelay);
      }
      clock.sleep(limited.retryIn()).onComplete(due -> wakeUp.tryComplete());
      return wakeUp.future().compose(woken -> retry());
    }

    private boolean mayWait(Verdict.Limited limited) {
      return limited.mayWaitAfter(Duration.between(evaluation.arrived(), clock.instant()));
    }
  }
}
