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
 * The reads at the relay. One probe can overtake a read that waits, since a relay takes what has
 * arrived in any order. A read that two probes have overtaken is surely running beside them.
 */
final class InFlightReads {
  /** A read that a probe has overtaken loses its slot at this age. */
  private static final long MAX_AGE = SECONDS.toNanos(2);

  /** What a read is taken to last, if its account has had none measured. */
  private static final long UNKNOWN_TIME = MILLISECONDS.toNanos(500);

  private static final int MAX_SEARCHED = 64;

  private final Baseline baseline;
  private final TimeCharges charges;

  /** Both are in the order of sending. */
  private final Set<Read> notOvertaken = new LinkedHashSet<>();

  private final Set<Read> overtaken = new LinkedHashSet<>();
  private long sent;
  private long probes;

  InFlightReads(Baseline baseline, TimeCharges charges) {
    this.baseline = baseline;
    this.charges = charges;
  }

  /** The number of the latest read. */
  long lastSent() {
    return sent;
  }

  boolean isEmpty() {
    return notOvertaken.isEmpty() && overtaken.isEmpty();
  }

  /** How many of the reads up to this number hold a slot in the window. */
  int inWindowUpTo(long number) {
    return (int) all().filter(read -> read.number <= number && !read.isExpress()).count();
  }

  /** Whether only a probe can tell what has become of some read. */
  boolean needsProbe(long now) {
    return (!notOvertaken.isEmpty() && baseline.isLate(now - notOvertaken.iterator().next().sentAt))
        || overtaken.stream().anyMatch(read -> !isRunning(read) || now - read.sentAt >= MAX_AGE);
  }

  void add(Read read, long now) {
    read.number = ++sent;
    read.sentAt = now;
    read.inFlight = true;
    read.reader.lastSent = sent;
    notOvertaken.add(read);
  }

  /** Also for a read that was given up. */
  void answered(Read read, long now) {
    charges.resolveDeferredCharge(read, now);
    read.inFlight = false;
    if (!notOvertaken.remove(read)) {
      overtaken.remove(read);
    }
    if (isRunning(read)) {
      charges.chargeSinceOvertaken(read, now);
    } else if (now - charges.earliestStart(read) <= TimeCharges.MIN_DELAY) {
      charges.chargeSinceLastAnswer(read, null, now);
    } else {
      chargeSlowAnswer(read, now);
    }
    read.reader.ignored = false;
  }

  /** A probe that was sent after the read with this number has been answered. */
  void overtake(long number, long probeSentAt, long now) {
    charges.resolveDeferredCharge(null, now);
    probes++;
    Read cause = charges.isUnexplained(probeSentAt, now) ? unseenCause(number) : null;
    if (cause != null) {
      boolean alone =
          all().allMatch(read -> read.number > number || read.account().equals(cause.account()));
      charges.chargeProbesWait(cause, alone, now);
    }
    for (Read read : notOvertaken.stream().takeWhile(each -> each.number <= number).toList()) {
      markOvertaken(read, cause == null ? charges.earliestStart(read) : now);
    }
    charges.noteProbeAnswer(now);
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
        charges.chargeUntilGivenUp(read, now);
        read.reader.ignored |= !read.mayEndUnseen();
        read.inFlight = false;
        ended.add(read);
      }
    }
    ended.forEach(overtaken::remove);
    return ended;
  }

  /** With no probe to go by, takes the reads that could be given up as overtaken. */
  void overtakeWithoutProbe(long now) {
    for (Read read : List.copyOf(notOvertaken)) {
      if (read.mayEndUnseen() || now - read.sentAt >= MAX_AGE) {
        markOvertaken(read, now);
      }
    }
  }

  private void markOvertaken(Read read, long runningSince) {
    notOvertaken.remove(read);
    overtaken.add(read);
    read.runningSince = runningSince;
    read.overtakenBy = probes;
  }

  /** The time may have been another read's. */
  private void chargeSlowAnswer(Read read, long now) {
    Read unseen = unseenCause(read.number);
    if (unseen == null && hasCostlierRival(read)) {
      charges.chargeLater(read, now);
    } else {
      charges.chargeSinceLastAnswer(read, unseen, now);
    }
  }

  /**
   * Of the reads up to this number that may have ended unseen, the one most likely to be costly.
   */
  private @Nullable Read unseenCause(long number) {
    return notOvertaken.stream()
        .limit(MAX_SEARCHED)
        .filter(read -> read.number <= number && read.mayEndUnseen())
        .max(comparingLong(read -> read.account().usualTimeOr(UNKNOWN_TIME)))
        .orElse(null);
  }

  /**
   * Whether the answer to a costlier read may be on its way, and have lost a race with this one.
   */
  private boolean hasCostlierRival(Read read) {
    return !read.account().isCostly()
        && all()
            .limit(MAX_SEARCHED)
            .filter(other -> !isRunning(other) && !other.mayEndUnseen())
            .anyMatch(other -> other.account().isCostly());
  }

  private boolean isRunning(Read read) {
    return read.overtakenBy < probes;
  }

  private Stream<Read> all() {
    return Stream.concat(overtaken.stream(), notOvertaken.stream());
  }
}
