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

/** The reads at the relay. A probe that overtakes one proves that it keeps nothing waiting. */
final class InFlightReads {
  /** A read that a probe has overtaken loses its place at this age. */
  private static final long MAX_AGE = SECONDS.toNanos(2);

  /** What a read is taken to last, if its account has had none measured. */
  private static final long UNKNOWN_TIME = MILLISECONDS.toNanos(500);

  private static final int MAX_SEARCHED = 64;

  private final Baseline baseline;
  private final TimeCharges charges;

  /** Both are in the order of sending. */
  private final Set<Read> unproven = new LinkedHashSet<>();

  private final Set<Read> overtaken = new LinkedHashSet<>();
  private long sent;

  InFlightReads(Baseline baseline, TimeCharges charges) {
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
    // A quick read is overtaken only by chance.
    if (wasOvertaken && now - read.runningSince > TimeCharges.MIN_DELAY) {
      charges.chargeSinceOvertaken(read, now);
    } else {
      boolean slow = now - charges.earliestStart(read) > TimeCharges.MIN_DELAY;
      charges.chargeSinceLastAnswer(read, slow ? unseenCause(read.number) : null, now);
    }
    read.reader.ignored = false;
    charges.noteAnswer(now);
  }

  /** A probe that was sent after the read with this number has been answered. */
  void overtake(long number, long probeSentAt, long now) {
    Read cause = charges.isUnexplained(probeSentAt, now) ? unseenCause(number) : null;
    if (cause != null) {
      boolean alone =
          all().allMatch(read -> read.number > number || read.account().equals(cause.account()));
      charges.chargeProbesWait(cause, alone, now);
    }
    for (Read read : unproven.stream().takeWhile(each -> each.number <= number).toList()) {
      unproven.remove(read);
      overtaken.add(read);
      read.runningSince = cause == null ? charges.earliestStart(read) : now;
    }
    charges.noteAnswer(now);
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
