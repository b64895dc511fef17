package nostr.sluice.limit;

import java.time.Duration;

/**
 * An exponentially weighted moving average: a score that grows by each hit's cost and decays by
 * {@code e^(-decay * ms)}. A hit is admitted if it leaves the score at or under the ceiling.
 *
 * <p>The ceiling is the peak score of a sender at exactly the rate, so that sender is never
 * refused, whatever the decay. A slower decay raises the ceiling, and so the burst. A clock that
 * steps back counts as standing still.
 */
public record Ewma(Rate rate, double decay, double ceiling) implements Limit {
  /** A lower score counts as 0, so that its counter can expire. */
  public static final double MIN_SCORE = 0.05;

  /** Under this ceiling a counter would expire before the next hit is due. */
  private static final double MIN_CEILING = 1.1;

  /** Keeps a counter's TTL within what Redis accepts. */
  private static final Duration MAX_TIME_CONSTANT = Duration.ofDays(36_525);

  /** Lifts a peak that is a whole number clear of rounding errors. */
  private static final double EPSILON = 1e-9;

  /** Scales the room that a sender must leave for others. */
  private static final double RESERVE = 3;

  /** With a burst of the rate's count. */
  public static Ewma of(Rate rate) {
    return withDecay(rate, 1.0 / rate.period().toMillis());
  }

  public static Ewma withHalfLife(Rate rate, Duration halfLife) {
    double fastestDecay = decayFor(rate, MIN_CEILING);
    double decay = Math.log(2) / halfLife.toMillis();
    if (decay > fastestDecay) {
      var shortest = Duration.ofMillis((long) Math.ceil(Math.log(2) / fastestDecay));
      throw new IllegalArgumentException(
          "forgets a hit before the next is due at %s; use %s or more"
              .formatted(rate, Durations.format(shortest)));
    }
    return withDecay(rate, decay);
  }

  public static Ewma withBurst(Rate rate, long burst) {
    if (burst < 1) {
      throw new IllegalArgumentException("admits nothing; use 1 or more");
    }
    long maxBurst = (long) (MAX_TIME_CONSTANT.toMillis() / rate.intervalMillis());
    if (burst > maxBurst) {
      throw new IllegalArgumentException(
          "would take over a century to earn at %s; use %d or less".formatted(rate, maxBurst));
    }
    return withDecay(rate, decayFor(rate, burst + 0.5));
  }

  /** The least burst whose ceiling is at or above this score. */
  public static long burstToHold(double score) {
    return Math.max(1, (long) Math.ceil(score - 0.5));
  }

  /**
   * A ceiling under which no sender waits for its share, if no hit costs more than this and the
   * score peaks here. The worst case is a sender that has spent all of the score.
   */
  public static double ceilingForAnyShare(double peak, long largestCost) {
    double cost = Math.min((double) largestCost, peak / 2);
    double reserve = Math.sqrt(cost * (peak - cost)) - Math.sqrt(cost * MIN_SCORE);
    return peak <= 1 ? peak : peak + RESERVE * reserve;
  }

  private static double decayFor(Rate rate, double ceiling) {
    return -Math.log1p(-1 / ceiling) / rate.intervalMillis();
  }

  private static Ewma withDecay(Rate rate, double decay) {
    double peak = -1 / Math.expm1(-decay * rate.intervalMillis()) + EPSILON;
    // Time is in whole ms, so a punctual hit can look 1 ms early. The slack never adds a whole hit.
    double slack = Math.min(peak * Math.expm1(decay), Math.min(0.25, (Math.ceil(peak) - peak) / 2));
    return new Ewma(rate, decay, peak + slack);
  }

  @Override
  public String algorithm() {
    return "ewma";
  }

  @Override
  public long burst() {
    return (long) ceiling;
  }

  @Override
  public Limit withoutCeiling() {
    return new Ewma(rate, decay, NO_CEILING);
  }

  /** The least count in this rate's period at which a limit with that burst decays no slower. */
  public long countFor(long burst) {
    double count = decay / decayFor(new Rate(1, rate.period()), burst + 0.5);
    return (long) Math.ceil(count * (1 - EPSILON));
  }

  /** What is left of a score after this long. */
  public double decayed(double score, long millis) {
    double left = score * Math.exp(-decay * millis);
    return left < MIN_SCORE ? 0 : left;
  }

  /**
   * How long a sender must wait for its share of a counter that many spend; 0 if it need not.
   *
   * <p>Under the ceiling, a sender must leave {@code 3 * sqrt(cost * own)} of room, where {@code
   * own} is its part of the score. So as the room runs out, the heaviest sender is the first that
   * does not fit. A reserve of {@code own} itself, as in shared-memory switches, would leave a lone
   * sender half the burst, and spare a light sender less often among many. Both scores fall at the
   * same pace, so the wait is the root of a quadratic equation.
   */
  public long shareWaitMillis(double total, double own, long cost) {
    if (own <= MIN_SCORE || total == 0) {
      return 0;
    }
    double reserve = RESERVE * Math.sqrt(cost * own);
    double room = ceiling - cost + RESERVE * Math.sqrt(cost * MIN_SCORE);
    double root = 2 * room / (reserve + Math.sqrt(reserve * reserve + 4 * total * room));
    return root >= 1 ? 0 : millisToFall(1, root * root);
  }

  /** How long a score takes to fall to a lower one. */
  public long millisToFall(double from, double to) {
    return (long) Math.ceil(Math.log(from / to) / decay);
  }
}
