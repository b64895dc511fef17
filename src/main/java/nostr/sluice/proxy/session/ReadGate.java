package nostr.sluice.proxy.session;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import nostr.sluice.config.QueueSettings;
import nostr.sluice.nostr.Verb;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/** Says whether an admitted read may still go to the relay. Much can change while it waits. */
final class ReadGate {
  /**
   * What is to happen to a waiting read.
   *
   * @param delayedBy the rules of {@code cost: time} that it must wait for; none if only for its
   *     turn
   * @param validFor when to ask again
   */
  record Decision(Verdict.@Nullable Refusal refusal, List<Rule> delayedBy, Duration validFor) {
    static Decision refuse(Verdict.Refusal refusal) {
      return new Decision(refusal, List.of(), Duration.ZERO);
    }
  }

  private final SessionContext context;
  private final SubscriptionRevoker revoker;
  private Verdict.@Nullable Refusal closing;
  private OptionalLong inBudgetSince = OptionalLong.empty();

  ReadGate(SessionContext context, SubscriptionRevoker revoker) {
    this.context = context;
    this.revoker = revoker;
  }

  void refuseWaiting(Verdict.Refusal refusal) {
    closing = refusal;
  }

  boolean usesQueue() {
    return settings().mode() != QueueSettings.Mode.OFF;
  }

  /** Why the client may no longer read this. */
  Optional<Verdict.Refusal> refusal(AdmittedRead read) {
    return revoker.refusal(read.kinds());
  }

  /**
   * Whether a read that was just admitted must wait for relay time. The engine admits a read that a
   * time rule only delays.
   */
  boolean isOverBudget(AdmittedRead read) {
    return timeRefusal(read)
        .filter(
            refusal ->
                // No rule for reads has checked a round of negentropy.
                read.parsed().message().verb() == Verb.NEG_MSG
                    || (refusal instanceof Verdict.Limited limited
                        && limited.mayWaitAfter(Duration.ZERO)))
        .isPresent();
  }

  Decision decide(AdmittedRead read, Duration waited) {
    Optional<Verdict.Refusal> refusal = Optional.ofNullable(closing).or(() -> refusal(read));
    if (refusal.isPresent()) {
      return Decision.refuse(refusal.get());
    }
    Verdict.Refusal overBudget = timeRefusal(read).orElse(null);
    if (overBudget instanceof Verdict.Limited limited && limited.mayWaitAfter(waited)) {
      inBudgetSince = OptionalLong.empty();
      return new Decision(null, limited.rules(), limited.retryIn());
    }
    return overBudget == null ? waitForTurn(waited) : Decision.refuse(overBudget);
  }

  /** The time in which the client was over its budget does not count towards {@code max_wait}. */
  private Decision waitForTurn(Duration waited) {
    long now = System.nanoTime();
    inBudgetSince = OptionalLong.of(inBudgetSince.orElse(now));
    Duration maxWait = settings().maxWait();
    Duration left = maxWait.minusNanos(Math.min(waited.toNanos(), now - inBudgetSince.getAsLong()));
    if (!left.isNegative()) {
      return new Decision(null, List.of(), left);
    }
    if (settings().mode() != QueueSettings.Mode.ON) {
      return new Decision(null, List.of(), maxWait);
    }
    context.route().metrics().queue().timedOut();
    return Decision.refuse(Verdict.RELAY_BUSY);
  }

  private Optional<Verdict.Refusal> timeRefusal(AdmittedRead read) {
    return context.relayTime().knownRefusal(read.parsed().message().verb());
  }

  private QueueSettings settings() {
    return context.route().settings().queue();
  }
}
