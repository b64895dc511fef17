package nostr.sluice.queue;

import static java.util.Comparator.comparingLong;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The reads at the relay, and the time that each has used.
 *
 * <p>A read must not pay for waiting behind another. So it pays from the relay's previous answer,
 * if that came after it was sent. A read that a probe has overtaken is not waiting but running, and
 * pays for all the time from then on.
 */
final class InFlightReads {
  /** A read that a probe has overtaken loses its place at this age. */
  private static final long MAX_AGE = SECONDS.toNanos(2);

  /** A shorter delay is noise, and nobody else is charged for it. */
  private static final long MIN_DELAY = MILLISECONDS.toNanos(10);

  /** What a read is taken to last, if its account has had none measured. */
  private static final long UNKNOWN_TIME = MILLISECONDS.toNanos(500);

  private static final int MAX_SEARCHED = 64;

  /** Takes the time that reads have used. */
  interface Charges {
    void measured(Read read, long time);

    /** It may have been another client's time, so it must not spend any budget. */
    void guessed(Read read, long time);
  }

  private final Baseline baseline;
  private final Charges charges;

  /** Both are in the order of sending. */
  private final Set<Read> unproven = new LinkedHashSet<>();

  private final Set<Read> overtaken = new LinkedHashSet<>();
  private long sent;
  private long lastAnswerAt = Long.MIN_VALUE;

  InFlightReads(Baseline baseline, Charges charges) {
    this.baseline = baseline;
    this.charges = charges;
  }

  /** The number of the latest read. */
  long lastSent() {
    return sent;
  }

  boolean isEmpty() {
    return unproven.isEmpty() && overtaken.isEmpty();
  }

  /** How many of the reads up to this number hold a place in the window. */
  int inWindowUpTo(long number) {
    return (int) all().filter(read -> read.number <= number && !read.isExpress()).count();
  }

  /** Whether only a probe can tell what has become of some read. */
  boolean needsProbe(long now) {
    return (!unproven.isEmpty() && baseline.isLate(now - unproven.iterator().next().sentAt))
        || (!overtaken.isEmpty() && now - overtaken.iterator().next().sentAt >= MAX_AGE);
  }

  void add(Read read, long now) {
    read.number = ++sent;
    read.sentAt = now;
    read.inFlight = true;
    read.reader.lastSent = sent;
    unproven.add(read);
  }

  /** Also for a read that was given up. */
  void answered(Read read, long now) {
    read.inFlight = false;
    boolean wasOvertaken = !unproven.remove(read);
    if (wasOvertaken) {
      overtaken.remove(read);
    }
    // A quick read is overtaken by chance, as when an event loop is busy.
    if (wasOvertaken && now - read.runningSince > MIN_DELAY) {
      chargeSinceOvertaken(read, now);
    } else {
      chargeSinceLastAnswer(read, now);
    }
    read.reader.ignored = false;
    lastAnswerAt = now;
  }

  /** A probe that was sent after the read with this number has been answered. */
  void overtake(long number, long probeSentAt, long now) {
    long delay = now - Math.max(probeSentAt + baseline.probeTime(), lastAnswerAt);
    Read cause = delay > MIN_DELAY ? unseenCause(number) : null;
    if (cause != null) {
      boolean alone =
          all().allMatch(read -> read.number > number || read.account().equals(cause.account()));
      long most = alone ? Long.MAX_VALUE : cause.account().usualTimeOr(Long.MAX_VALUE);
      chargeUpTo(most, cause, Math.max(0, now - earliestStart(cause)));
    }
    for (Read read : unproven.stream().takeWhile(each -> each.number <= number).toList()) {
      unproven.remove(read);
      overtaken.add(read);
      read.runningSince = cause == null ? earliestStart(read) : now;
    }
    lastAnswerAt = now;
  }

  /**
   * Removes the overtaken reads that are old, or whose answer may never be seen.
   *
   * @param fixedWindow if so, a closed read first gets the time that it would usually take
   */
  List<Read> giveUp(boolean fixedWindow, long now) {
    var ended = new ArrayList<Read>();
    for (Read read : overtaken) {
      long age = now - read.sentAt;
      boolean hadItsTime =
          !fixedWindow || read.seemsRejected() || age >= read.account().usualTimeOr(UNKNOWN_TIME);
      if (age >= MAX_AGE || (read.mayEndUnseen() && hadItsTime)) {
        chargeUntilGivenUp(read, fixedWindow, now);
        read.reader.ignored |= !read.mayEndUnseen();
        read.inFlight = false;
        ended.add(read);
      }
    }
    ended.forEach(overtaken::remove);
    return ended;
  }

  /** With no probe to go by, takes the reads that could be given up as overtaken. */
  void overtakeBlindly(long now) {
    for (Read read : List.copyOf(unproven)) {
      if (read.mayEndUnseen() || now - read.sentAt >= MAX_AGE) {
        unproven.remove(read);
        overtaken.add(read);
        read.runningSince = now;
      }
    }
  }

  /**
   * An earlier read may have ended unseen in that time. Then neither pays more than usual. The rest
   * is guessed to be the earlier one's, whose client chose to close it or to leave.
   */
  private void chargeSinceLastAnswer(Read read, long now) {
    long time = Math.max(0, now - earliestStart(read));
    Read cause = time > MIN_DELAY ? unseenCause(read.number) : null;
    long own = cause == null ? time : Math.min(time, read.account().usualTimeOr(0));
    if (cause != null && own < time) {
      boolean sameAccount = cause.account().equals(read.account());
      chargeUpTo(sameAccount ? time : cause.account().usualTimeOr(0), cause, time - own);
    }
    charges.measured(read, own);
  }

  /** Some relays run the reads of one connection one after another, beside those of the others. */
  private void chargeSinceOvertaken(Read read, long now) {
    Reader reader = read.reader;
    boolean followsAnother = reader.lastLongRead > 0 && reader.lastLongRead < read.number;
    long from =
        followsAnother ? Math.max(read.runningSince, reader.lastLongAnswerAt) : read.runningSince;
    reader.lastLongRead = read.number;
    reader.lastLongAnswerAt = now;
    charges.measured(read, Math.max(0, now - from));
  }

  private void chargeUpTo(long most, Read read, long time) {
    if (most > 0) {
      charges.measured(read, Math.min(most, time));
    }
    charges.guessed(read, Math.max(0, time - most));
  }

  /** It has run at least until its client closed it or left, unless the relay had ignored it. */
  private void chargeUntilGivenUp(Read read, boolean fixedWindow, long now) {
    long until = Math.min(read.abandonedAt(), now);
    if (until < now && until - read.runningSince > MIN_DELAY && !read.seemsRejected()) {
      charges.measured(read, until - read.runningSince);
      read.runningSince = until;
    }
    charges.guessed(read, fixedWindow ? Math.max(0, now - read.runningSince) : 0);
  }

  private long earliestStart(Read read) {
    return Math.max(read.sentAt + baseline.networkTime(), lastAnswerAt);
  }

  /**
   * Of the reads up to this number that may have ended unseen, the one most likely to be costly.
   */
  private @Nullable Read unseenCause(long number) {
    return unproven.stream()
        .limit(MAX_SEARCHED)
        .filter(read -> read.number <= number && read.mayEndUnseen())
        .max(comparingLong(read -> read.account().usualTimeOr(UNKNOWN_TIME)))
        .orElse(null);
  }

  private Stream<Read> all() {
    return Stream.concat(overtaken.stream(), unproven.stream());
  }
}
