package nostr.sluice.policy.headroom;

import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The subjects of one rule: all of them while they fit, and else those whose hash is under a
 * cutoff.
 *
 * <p>The hash says nothing about what a subject sends, so the sample has no bias. A full table
 * lowers the cutoff. Each quarter of a day lifts it again, but a subject is reported only if it was
 * under every cutoff of the day, since otherwise its peak may have been missed.
 */
final class SubjectSample {
  private static final double CUTOFF_STEP = 0.75;

  private final LongFunction<SubjectDemand> newSubject;
  private final SubjectTable byHash = new SubjectTable();
  private final double[] cutoffByQuarter = new double[Quarters.KEPT];
  private volatile double cutoff = 1;
  private volatile long quarter;
  private int capacity;

  SubjectSample(LongFunction<SubjectDemand> newSubject) {
    this.newSubject = newSubject;
    Arrays.fill(cutoffByQuarter, 1);
  }

  synchronized void resize(int subjects) {
    capacity = subjects;
    shrink();
  }

  @Nullable SubjectDemand find(long hash) {
    return byHash.get(hash);
  }

  /** Null if the subject is not in the sample. */
  @Nullable SubjectDemand findOrAdd(long hash, long now) {
    if (Quarters.at(now) > quarter) {
      startQuarter(now);
    }
    if (asFraction(hash) >= cutoff) {
      return null;
    }
    SubjectDemand subject = byHash.get(hash);
    return subject != null ? subject : add(hash);
  }

  Peaks peaks(Instant started, Instant now) {
    long millis = now.toEpochMilli();
    double sampled = lowestCutoff(millis);
    double[] peaks =
        byHash.all().stream()
            .filter(subject -> asFraction(subject.hash) < sampled)
            .mapToDouble(subject -> subject.peak(millis))
            .filter(peak -> peak > 0)
            .sorted()
            .toArray();
    Instant oldest = Quarters.startOf(Quarters.oldestKept(Quarters.at(millis)));
    return new Peaks(peaks, sampled, Collections.max(List.of(started, oldest)));
  }

  /** A flood of new subjects seldom gets to this lock, since it lowers the cutoff. */
  private synchronized @Nullable SubjectDemand add(long hash) {
    if (byHash.get(hash) == null) {
      byHash.add(newSubject.apply(hash));
      shrink();
    }
    return byHash.get(hash);
  }

  private synchronized double lowestCutoff(long now) {
    startQuarter(now);
    return Arrays.stream(cutoffByQuarter).min().orElseThrow();
  }

  private synchronized void startQuarter(long now) {
    long current = Quarters.at(now);
    if (current > quarter) {
      for (long q = Math.max(quarter + 1, Quarters.oldestKept(current)); q <= current; q++) {
        cutoffByQuarter[Quarters.slotOf(q)] = 1;
      }
      byHash.removeIf(subject -> subject.isIdle(now));
      cutoff = 1;
      quarter = current;
    }
  }

  private void shrink() {
    while (byHash.size() > capacity) {
      double lower = cutoff * CUTOFF_STEP;
      cutoff = lower;
      cutoffByQuarter[Quarters.slotOf(quarter)] = lower;
      byHash.removeIf(subject -> asFraction(subject.hash) >= lower);
    }
  }

  /** At least 0, and less than 1. */
  private static double asFraction(long hash) {
    return (hash >>> 11) * 0x1p-53;
  }
}
