package nostr.sluice.queue;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.MINUTES;

/**
 * How long a probe takes on an idle relay. A busy relay looks like a remote one, so reads are held
 * back for a moment while this is measured.
 */
final class Baseline {
  /** A round trip of up to this many baselines has not waited anywhere. */
  private static final double JITTER = 1.25;

  /** The wait at the relay that nobody notices. */
  private static final long TOLERANCE = MILLISECONDS.toNanos(50);

  /** After this long, a late probe may mean that the relay has moved further away. */
  private static final long MAX_AGE = MINUTES.toNanos(1);

  /**
   * A measurement needs this many clean probes. A probe is clean if no read was answered while it
   * ran; any other may have waited.
   */
  private static final int CLEAN_SAMPLES = 2;

  /** Where reads cannot be held back, there may be no clean sample. */
  private static final int MAX_SAMPLES = 8;

  private boolean known;
  private boolean measuring;
  private long measuredAt;
  private int samples;
  private int cleanSamples;
  private long probeTime;
  private long networkTime;
  private long bestProbe;
  private long bestPing;

  /** A probe's round trip; 0 until it is known. */
  long probeTime() {
    return probeTime;
  }

  /** The part of each round trip that is not the relay's work; 0 until it is known. */
  long networkTime() {
    return networkTime;
  }

  boolean hasWaited(long roundTrip) {
    return roundTrip > JITTER * probeTime;
  }

  boolean isLate(long roundTrip) {
    return roundTrip > 2 * probeTime + TOLERANCE;
  }

  /** While it is, reads are to be held back. */
  boolean isMeasuring() {
    return measuring;
  }

  /** Whether the next probe is to follow without a pause. */
  boolean needsSample() {
    return measuring && cleanSamples < CLEAN_SAMPLES && samples < MAX_SAMPLES;
  }

  void onAnswer(long roundTrip) {
    networkTime = Math.min(networkTime, roundTrip);
  }

  /**
   * Takes the result of a probe.
   *
   * @param clean whether no read was answered while it was under way
   * @param canHold whether reads can be held back; if not, the first measurement stands
   * @param idle whether all reads in the window have ended
   */
  void onProbe(long roundTrip, long ping, boolean clean, boolean canHold, boolean idle, long now) {
    probeTime = Math.min(probeTime, roundTrip);
    networkTime = Math.min(networkTime, ping);
    measuring &= canHold || !known;
    if (measuring) {
      bestProbe = Math.min(bestProbe, roundTrip);
      bestPing = Math.min(bestPing, ping);
      samples++;
      cleanSamples += clean ? 1 : 0;
      // The first time, the window is too small to slow a probe that has overtaken it.
      if (!needsSample() && (idle || !known)) {
        probeTime = bestProbe;
        networkTime = bestPing;
        measuredAt = now;
        known = true;
        measuring = false;
      }
    } else if (!known || (canHold && isLate(roundTrip) && now - measuredAt > MAX_AGE)) {
      measuring = true;
      samples = 0;
      cleanSamples = 0;
      bestProbe = roundTrip;
      bestPing = ping;
    }
  }

  void stopMeasuring() {
    measuring = false;
  }
}
