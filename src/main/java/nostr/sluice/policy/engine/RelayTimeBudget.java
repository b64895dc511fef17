package nostr.sluice.policy.engine;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import nostr.sluice.nostr.Verb;
import nostr.sluice.policy.PolicySource;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.request.RequestType;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.rule.RuleCost;
import nostr.sluice.policy.verdict.Verdict;

/**
 * Applies the rules of {@code cost: time} to the reads of one client, after their admission.
 *
 * <p>A read is admitted for one millisecond, like any message for its cost. The rest is charged
 * when it is known, whether or not it fits. The debt is in the store, so it holds for the client's
 * other connections, and on other replicas.
 */
public final class RelayTimeBudget {
  private final RateLimiter limiter;
  private final PolicySource source;
  private final Client client;

  RelayTimeBudget(RateLimiter limiter, PolicySource source, Client client) {
    this.limiter = limiter;
    this.source = source;
    this.client = client;
  }

  /** The first part of a read's time includes the millisecond that it was admitted for. */
  public void charge(Verb verb, Duration time, boolean isFirstPart) {
    if (source.policy().rules().timeRules().isEmpty()) {
      return;
    }
    long millis = time.toMillis() - (isFirstPart && verb != Verb.NEG_MSG ? 1 : 0);
    Evaluation read = read(verb);
    for (Rule rule : read.allRules().toList()) {
      if (rule.cost() == RuleCost.TIME && millis > 0) {
        limiter.measureCost(read, List.of(rule), millis);
        limiter.overdraw(read, rule, millis - 1);
        // The last millisecond may be refused, and so tells this replica how long the wait is.
        limiter.charge(read, List.of(rule));
      }
    }
  }

  /** Why a read that has waited since its admission may not go now. It needs no I/O. */
  public Optional<Verdict.Refusal> knownRefusal(Verb verb) {
    if (source.policy().rules().timeRules().isEmpty()) {
      return Optional.empty();
    }
    Evaluation read = read(verb);
    return limiter.knownRefusal(
        read, read.enforcedRules().stream().filter(rule -> rule.cost() == RuleCost.TIME).toList());
  }

  private Evaluation read(Verb verb) {
    RequestType type = verb == Verb.NEG_MSG ? RequestType.NEG : RequestType.of(verb);
    return new Evaluation(source, AdmissionRequest.of(client, type, 0), limiter.clock().instant());
  }
}
