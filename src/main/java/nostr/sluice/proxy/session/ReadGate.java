package nostr.sluice.proxy.session;

import java.time.Duration;
import java.util.Optional;
import nostr.sluice.config.QueueSettings;
import nostr.sluice.nostr.Verb;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/** Says whether an admitted read may still go to the relay. Much can change while it waits. */
final class ReadGate {
  /**
   * What is to happen to a waiting read.
   *
   * @param overBudget whether it must wait for a rule of {@code cost: time}, not only for its turn
   * @param validFor when to ask again
   */
  record Decision(Verdict.@Nullable Refusal refusal, boolean overBudget, Duration validFor) {
    static Decision refuse(Verdict.Refusal refusal) {
      return new Decision(refusal, false, Duration.ZERO);
    }
  }

  private final SessionContext context;
  private final SubscriptionRevoker revoker;
  private Verdict.@Nullable Refusal closing;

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

  /** The rules have just checked any other read. They take a round of negentropy for no read. */
  boolean mayBeOverBudget(AdmittedRead read) {
    return read.parsed().message().verb() == Verb.NEG_MSG && timeRefusal(read).isPresent();
  }

  Decision decide(AdmittedRead read, Duration waited) {
    Optional<Verdict.Refusal> refusal = Optional.ofNullable(closing).or(() -> refusal(read));
    if (refusal.isPresent()) {
      return Decision.refuse(refusal.get());
    }
    Verdict.Refusal overBudget = timeRefusal(read).orElse(null);
    if (overBudget != null) {
      return overBudget instanceof Verdict.Limited limited && limited.mayWaitAfter(waited)
          ? new Decision(null, true, limited.retryIn())
          : Decision.refuse(overBudget);
    }
    Duration left = settings().maxWait().minus(waited);
    if (left.isNegative() && settings().mode() == QueueSettings.Mode.ON) {
      context.route().metrics().queue().timedOut();
      return Decision.refuse(Verdict.RELAY_BUSY);
    }
    return new Decision(null, false, left.abs());
  }

  private Optional<Verdict.Refusal> timeRefusal(AdmittedRead read) {
    return context.relayTime().knownRefusal(read.parsed().message().verb());
  }

  private QueueSettings settings() {
    return context.route().settings().queue();
  }
}
