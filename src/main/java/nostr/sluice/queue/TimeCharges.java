package nostr.sluice.queue;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import org.jspecify.annotations.Nullable;

/**
 * Works out whose time the relay has spent, and charges it.
 *
 * <p>A read must not pay for waiting behind another. So it pays from the relay's previous answer,
 * if that came after it was sent. A read that probes overtake is not waiting but running, and pays
 * for all the time from then on.
 *
 * <p>Time that may have been another client's is only guessed. It counts for the fair order, and
 * spends no budget.
 */
final class TimeCharges {
  /** A shorter time is noise, as from a busy event loop. */
  static final long MIN_DELAY = MILLISECONDS.toNanos(10);

  private record DeferredCharge(Read read, long from, long until) {}

  private final ReadSlots slots;
  private final Baseline baseline;
  private @Nullable DeferredCharge deferred;
  private long lastReadAnswerAt = Long.MIN_VALUE;
  private long lastProbeAnswerAt = Long.MIN_VALUE;

  TimeCharges(ReadSlots slots, Baseline baseline) {
    this.slots = slots;
    this.baseline = baseline;
  }

  /** To be called once the probe's wait is charged. */
  void noteProbeAnswer(long now) {
    lastProbeAnswerAt = now;
  }

  /** When the relay can have begun with this read, if it does one at a time. */
  long earliestStart(Read read) {
    long start =
        read.overtakenBy == Long.MAX_VALUE
            ? Math.max(read.sentAt + baseline.networkTime(), lastProbeAnswerAt)
            : read.runningSince;
    return Math.max(start, lastReadAnswerAt);
  }

  /** Whether a probe has waited for something whose answer was not seen. */
  boolean isUnexplained(long probeSentAt, long now) {
    return now
            - Math.max(
                probeSentAt + baseline.probeTime(), Math.max(lastReadAnswerAt, lastProbeAnswerAt))
        > MIN_DELAY;
  }

  /**
   * Charges the time since the previous answer.
   *
   * @param unseen an earlier read that may have ended in that time. Then neither pays more than
   *     usual, and the rest is guessed to be that one's, whose client chose to close it or to
   *     leave.
   */
  void chargeSinceLastAnswer(Read read, @Nullable Read unseen, long now) {
    long time = Math.max(0, now - earliestStart(read));
    long own = unseen == null ? time : Math.min(time, read.account().usualTimeOr(0));
    if (unseen != null && own < time) {
      boolean sameAccount = unseen.account().equals(read.account());
      chargeUpTo(sameAccount ? time : unseen.account().usualTimeOr(0), unseen, time - own);
    }
    charge(read, own);
    lastReadAnswerAt = now;
  }

  /** Puts the charge off, since the answer to a costlier read may be about to arrive. */
  void chargeLater(Read read, long now) {
    deferred = new DeferredCharge(read, earliestStart(read), now);
    lastReadAnswerAt = now;
  }

  /**
   * To be called first at each answer. If one to a costly account follows at once, the time that
   * was put off is left to that. If none has, the time was the earlier read's own.
   *
   * @param answered null for a probe
   */
  void resolveDeferredCharge(@Nullable Read answered, long now) {
    if (deferred == null) {
      return;
    }
    long time = deferred.until - deferred.from;
    if (now - deferred.until <= MIN_DELAY) {
      if (answered == null || !answered.account().isCostly()) {
        return;
      }
      time = Math.min(time, deferred.read.account().usualTimeOr(0));
      lastReadAnswerAt = deferred.from + time;
    }
    charge(deferred.read, time);
    deferred = null;
  }

  /** Some relays run the reads of one connection one after another, beside those of the others. */
  void chargeSinceOvertaken(Read read, long now) {
    Reader reader = read.reader;
    boolean followsAnother = reader.lastLongRead > 0 && reader.lastLongRead < read.number;
    long from =
        followsAnother ? Math.max(read.runningSince, reader.lastLongAnswerAt) : read.runningSince;
    reader.lastLongRead = read.number;
    reader.lastLongAnswerAt = now;
    charge(read, Math.max(0, now - from));
    lastReadAnswerAt = now;
  }

  /** {@code certain} says that no other account had a read before the probe. */
  void chargeProbesWait(Read unseen, boolean certain, long now) {
    long most = certain ? Long.MAX_VALUE : unseen.account().usualTimeOr(Long.MAX_VALUE);
    chargeUpTo(most, unseen, Math.max(0, now - earliestStart(unseen)));
  }

  /** It has run at least until its client closed it or left, unless the relay had rejected it. */
  void chargeUntilGivenUp(Read read, long now) {
    long until = read.abandonedAt();
    if (until < now && until - read.runningSince > MIN_DELAY && !read.seemsRejected()) {
      charge(read, until - read.runningSince);
      read.runningSince = until;
    }
    // Under a fixed concurrency it has also kept others waiting.
    slots.charge(read, slots.isFixed() ? Math.max(0, now - read.runningSince) : 0);
    read.listener.onTimeUsed(0, false);
  }

  private void chargeUpTo(long most, Read read, long time) {
    if (most > 0) {
      charge(read, Math.min(most, time));
    }
    slots.charge(read, Math.max(0, time - most));
  }

  private void charge(Read read, long time) {
    read.account().measured(time);
    slots.charge(read, time);
    read.listener.onTimeUsed(time, !read.isInFlight());
  }
}
