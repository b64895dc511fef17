package nostr.sluice.queue;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

/**
 * How many reads may be in flight: those that the relay can run at once, those that are on the
 * wire, and a few more. Any read can turn out to be costly, so the window is no larger than that.
 *
 * <p>A probe shows both numbers. The reads that it overtakes were running beside it. Of those that
 * were answered before it, the share {@code baseline / round trip} was on the wire, and the rest
 * had to wait at the relay.
 *
 * <p>The limits in Netflix's concurrency-limits do not fit: they read congestion from each
 * request's own delay, which here depends on the query far more than on the load.
 */
final class AdaptiveWindow {
  /** One read that runs, and the next. */
  static final int MIN = 2;

  /** If a probe takes this many network round trips, one read at a time keeps the relay busy. */
  private static final int NEGLIGIBLE_GAP = 20;

  /** A remote relay's window grows as fast as a near one's: by one read in this time. */
  private static final long GROWTH_INTERVAL = MILLISECONDS.toNanos(5);

  /** A window that has been half empty for this long says nothing about the next reads. */
  private static final long MAX_UNUSED = SECONDS.toNanos(2);

  /** Reads reach a remote relay in clumps, so it is kept busy only if some of them wait there. */
  private static final double WIRE_MARGIN = 1.5;

  private int size = MIN;
  private long usedAt;

  int size(int inFlight, long now) {
    if (inFlight > size / 2) {
      usedAt = now;
    } else if (now - usedAt > MAX_UNUSED) {
      size = Math.max(MIN, inFlight);
    }
    return size;
  }

  /**
   * Takes the result of a probe that was sent while the window was full.
   *
   * @param answered the reads that were sent before the probe, and answered before it
   * @param overtaken those that are still in flight
   */
  void onProbe(int answered, int overtaken, long roundTrip, Baseline baseline) {
    double onWire = Math.min(1, WIRE_MARGIN * baseline.probeTime() / Math.max(1, roundTrip));
    int capacity = overtaken + (int) (answered * onWire);
    if (baseline.isLate(roundTrip)) {
      int least = roundTrip > NEGLIGIBLE_GAP * baseline.networkTime() ? 1 : MIN;
      size = Math.max(least, Math.min(size, capacity));
    } else {
      long remoteStep = Math.min(2L * size, baseline.probeTime() / GROWTH_INTERVAL);
      size = capacity + (int) Math.max(MIN, baseline.hasWaited(roundTrip) ? 0 : remoteStep);
    }
  }

  /** For a read that is not to be replaced: it was given up, or it ends while a probe is late. */
  void shrink() {
    if (size > MIN) {
      size--;
    }
  }

  /** With no probe to go by, reads are paced but never stopped. */
  void growWithoutProbe(int inFlight) {
    size = inFlight + MIN;
  }
}
