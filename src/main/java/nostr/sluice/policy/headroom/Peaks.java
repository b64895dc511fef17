package nostr.sluice.policy.headroom;

import java.time.Instant;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;

/**
 * The highest level that each measured counter of a rule has reached.
 *
 * @param sampled the part of all counters that was measured; 1 for all
 */
@SuppressWarnings("ArrayRecordComponent") // Thousands of numbers, which are never compared.
record Peaks(double[] ascending, double sampled, Instant since) {
  /** One subject in this many may be over the suggested limit. */
  private static final int ONE_IN = 1000;

  /** How often a sample may suggest a limit that spares less than 99.9% of all subjects. */
  private static final double RISK = 0.01;

  /** The function must keep the order. */
  Peaks map(DoubleUnaryOperator function) {
    return new Peaks(Arrays.stream(ascending).map(function).toArray(), sampled, since);
  }

  double highest() {
    return ascending[ascending.length - 1];
  }

  /**
   * How many counters peaked in this range, which includes its upper end. Scaled up from a sample.
   */
  double countBetween(double low, double high) {
    return Arrays.stream(ascending).filter(peak -> peak > low && peak <= high).count() / sampled;
  }

  /** A level that 99.9% of all subjects kept to. Empty if too few were measured to tell. */
  OptionalDouble levelOfNearlyAll(int countersPerSubject) {
    int over =
        sampled < 1
            ? mayBeOverInSample()
            : ascending.length / countersPerSubject / ONE_IN * countersPerSubject;
    boolean enough = over >= 0 && ascending.length / sampled >= ONE_IN * countersPerSubject;
    return enough
        ? OptionalDouble.of(ascending[ascending.length - 1 - over])
        : OptionalDouble.empty();
  }

  /**
   * A sample may by chance have too few of the heaviest 0.1%. Their number in it has a Poisson
   * distribution, and this is the most that it almost surely exceeds; -1 if it may well be 0.
   */
  private int mayBeOverInSample() {
    double mean = (double) ascending.length / ONE_IN;
    double chance = Math.exp(-mean);
    int count = 0;
    for (double atMost = chance; atMost <= RISK; atMost += chance) {
      count++;
      chance *= mean / count;
    }
    return count - 1;
  }
}
