package nostr.sluice.policy.headroom;

import java.util.concurrent.atomic.AtomicLongFieldUpdater;

/**
 * One subject's counter as it would stand without a limit, and its peak in each quarter of the day.
 *
 * <p>The costs of one millisecond are summed without a lock, and counted when the next begins. So
 * event loops do not queue at a counter that they all spend, such as that of a route. A time that
 * steps back counts as standing still.
 */
abstract sealed class SubjectDemand permits EwmaDemand, WindowDemand {
  private static final AtomicLongFieldUpdater<SubjectDemand> UNCOUNTED =
      AtomicLongFieldUpdater.newUpdater(SubjectDemand.class, "uncounted");

  final long hash;

  /** For an author: a hash of the address that sent the last verified event. */
  volatile int verifiedSender;

  /** Without the latest quarter, whose peak is in a field to save each message a cache miss. */
  private final float[] peakByQuarter = new float[Quarters.KEPT];

  private float latestPeak;
  private volatile long latest;
  private volatile long uncounted;

  SubjectDemand(long hash) {
    this.hash = hash;
  }

  /** Called under the lock, with times that never fall. Returns the new level. */
  abstract double count(long cost, long now);

  /** What the counter holds at a time that is not before its last cost. Called under the lock. */
  abstract double level(long now);

  final void add(long cost, long now) {
    if (now > latest) {
      advanceTo(now);
    }
    UNCOUNTED.addAndGet(this, cost);
  }

  /** The highest level of the last day; 0 if the subject sent nothing. */
  final synchronized double peak(long now) {
    countPending();
    float peak = 0;
    long last = Quarters.at(latest);
    for (long q = Quarters.oldestKept(Math.max(last, Quarters.at(now))); q <= last; q++) {
      peak = Math.max(peak, q == last ? latestPeak : peakByQuarter[Quarters.slotOf(q)]);
    }
    return peak;
  }

  /** Whether nothing is lost by forgetting it. A rate's period can be longer than a day. */
  final synchronized boolean isIdle(long now) {
    return peak(now) == 0 && isEmpty(now);
  }

  final synchronized boolean isEmpty(long now) {
    countPending();
    return level(Math.max(now, latest)) == 0;
  }

  private synchronized void advanceTo(long now) {
    if (now > latest) {
      countPending();
      if (Quarters.at(now) > Quarters.at(latest)) {
        changeQuarter(Quarters.at(latest), Quarters.at(now));
      }
      latest = now;
    }
  }

  private void changeQuarter(long from, long to) {
    peakByQuarter[Quarters.slotOf(from)] = latestPeak;
    latestPeak = 0;
    for (long q = Math.max(from + 1, Quarters.oldestKept(to)); q <= to; q++) {
      peakByQuarter[Quarters.slotOf(q)] = 0;
    }
  }

  private void countPending() {
    if (uncounted > 0) {
      double level = count(UNCOUNTED.getAndSet(this, 0), latest);
      float roundedUp = (float) level < level ? Math.nextUp((float) level) : (float) level;
      latestPeak = Math.max(latestPeak, roundedUp);
    }
  }
}
