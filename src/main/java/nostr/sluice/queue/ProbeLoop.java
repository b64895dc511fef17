package nostr.sluice.queue;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Sends a probe whenever one is needed, and applies what it shows to the window and the reads. */
final class ProbeLoop {
  /** The pause between two probes while reads wait and the window may still change. */
  private static final long PROBE_PAUSE = MILLISECONDS.toNanos(10);

  /** The pause at all other times. */
  private static final long CHECK_PAUSE = MILLISECONDS.toNanos(50);

  private final Object lock;
  private final LongSupplier clock;
  private final Prober prober;
  private final AdaptiveWindow window;
  private final Baseline baseline;
  private final ReadSlots slots;
  private final InFlightReads inFlight;
  private @Nullable Probe probe;

  /** Whether the last probe found the relay busy with quick reads, which more probes only slow. */
  private boolean settled;

  private long nextCheck = Long.MAX_VALUE;

  /** Its callers hold the lock. It takes the lock itself when a timer or the prober calls back. */
  ProbeLoop(
      Object lock,
      LongSupplier clock,
      Prober prober,
      AdaptiveWindow window,
      Baseline baseline,
      ReadSlots slots,
      InFlightReads inFlight) {
    this.lock = lock;
    this.clock = clock;
    this.prober = prober;
    this.window = window;
    this.baseline = baseline;
    this.slots = slots;
    this.inFlight = inFlight;
  }

  /** Whether a probe is under way, and overdue. */
  boolean isLate(long now) {
    return probe != null && probe.isLate(now);
  }

  /** To be called after each change. No timer runs while nothing waits or is in flight. */
  void schedule(long now) {
    long pause = slots.waiting() > 0 && !settled ? PROBE_PAUSE : CHECK_PAUSE;
    long due = now + pause;
    if (probe == null && due < nextCheck && (slots.waiting() > 0 || !inFlight.isEmpty())) {
      nextCheck = due;
      prober.schedule(pause, () -> check(due));
    }
  }

  private void check(long due) {
    synchronized (lock) {
      if (due == nextCheck) {
        nextCheck = Long.MAX_VALUE;
        long now = clock.getAsLong();
        if (slots.waiting() > 0 || inFlight.needsProbe(now)) {
          sendProbe();
        }
        schedule(now);
      }
    }
  }

  private void sendProbe() {
    probe = new Probe();
    prober.probe(probe);
  }

  /** The one probe that is under way. */
  private final class Probe implements Prober.Listener {
    private boolean sent;
    private long sentAt;
    private long lastRead;
    private int readsBefore;
    private boolean windowWasFull;

    boolean isLate(long now) {
      return sent && baseline.isLate(now - sentAt);
    }

    @Override
    public void sent() {
      synchronized (lock) {
        sent = true;
        sentAt = clock.getAsLong();
        lastRead = inFlight.lastSent();
        readsBefore = inFlight.inWindowUpTo(lastRead);
        windowWasFull = slots.waiting() > 0 && !baseline.isMeasuring();
      }
    }

    @Override
    public boolean answered(long ping) {
      synchronized (lock) {
        long now = clock.getAsLong();
        int answered = readsBefore - inFlight.inWindowUpTo(lastRead);
        settled =
            answered > 0
                && answered == readsBefore
                && baseline.hasWaited(now - sentAt)
                && !isLate(now);
        inFlight.overtake(lastRead, sentAt, now);
        giveUp(now);
        baseline.onProbe(
            now - sentAt, ping, answered == 0, !slots.isFixed(), slots.taken() == 0, now);
        if (windowWasFull && !baseline.isMeasuring()) {
          window.onProbe(answered, inFlight.inWindowUpTo(lastRead), now - sentAt, baseline);
        }
        end(now);
        return !isLate(now);
      }
    }

    @Override
    public void timedOut() {
      failed(false);
    }

    @Override
    public void unavailable() {
      failed(true);
    }

    private void failed(boolean letReadsPass) {
      synchronized (lock) {
        long now = clock.getAsLong();
        settled = false;
        baseline.stopMeasuring();
        inFlight.overtakeWithoutProbe(now);
        giveUp(now);
        if (letReadsPass) {
          window.growWithoutProbe(slots.taken());
        }
        end(now);
      }
    }

    private void giveUp(long now) {
      for (Read read : inFlight.giveUp(slots.isFixed(), now)) {
        if (!read.isExpress()) {
          window.shrink();
        }
        slots.release(read);
      }
    }

    private void end(long now) {
      probe = null;
      if (baseline.needsSample()) {
        sendProbe();
      }
      slots.fillWindow(null, now);
      schedule(now);
    }
  }
}
