package nostr.sluice.queue;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.util.OptionalInt;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets reads go to one relay only as fast as it answers them, in a fair order. All event loops
 * share it. The callbacks that it is given run under its lock, so they may only hand work on.
 */
public final class ReadQueue {
  /** The concurrency of a queue that only measures, and holds nothing back. */
  public static final int UNLIMITED = Integer.MAX_VALUE;

  /** The pause between two probes while reads wait, and between two checks while none does. */
  private static final long PROBE_PAUSE = MILLISECONDS.toNanos(10);

  private static final long CHECK_PAUSE = MILLISECONDS.toNanos(50);

  private final LongSupplier clock;
  private final Prober prober;
  private final Accounts accounts = new Accounts();
  private final Places places = new Places();
  private final AdaptiveWindow window = new AdaptiveWindow();
  private final Baseline baseline = new Baseline();
  private final InFlightReads inFlight = new InFlightReads(baseline, new Charges());
  private OptionalInt concurrency = OptionalInt.empty();
  private @Nullable Probe probe;
  private long nextCheck = Long.MAX_VALUE;

  public ReadQueue(LongSupplier nanoClock, Prober prober) {
    this.clock = nanoClock;
    this.prober = prober;
  }

  /** Empty lets the queue find the relay's capacity. */
  public synchronized void setConcurrency(OptionalInt fixed) {
    concurrency = fixed;
    advance(clock.getAsLong());
  }

  /**
   * Adds a connection.
   *
   * @param first whether it goes before all readers that do not
   * @param onTurn says that {@link #tryStart} will now succeed
   */
  public synchronized Reader join(String account, boolean first, Runnable onTurn) {
    return new Reader(accounts.join(new Account.Key(account, first)), onTurn);
  }

  /** Its reads in flight keep their places, since the relay may work on. */
  public synchronized void leave(Reader reader) {
    reader.leftAt = clock.getAsLong();
    accounts.leave(reader.account);
    setWaiting(reader, 0);
  }

  /** Says how many reads a reader has waiting, after it has dropped some. */
  public synchronized void setWaiting(Reader reader, int reads) {
    places.setWaiting(reader, reads);
    advance(clock.getAsLong());
  }

  /**
   * Returns a read if the first of a reader's waiting reads is to be sent now. Otherwise they wait.
   */
  public synchronized @Nullable Read tryStart(Reader reader, int waiting, TimeListener listener) {
    long now = clock.getAsLong();
    places.setWaiting(reader, waiting);
    fillExpressLane(reader.account, reader);
    places.fillWindow(openPlaces(now), reader);
    Read read = reader.turns.poll();
    if (read != null) {
      read.listener = listener;
      inFlight.add(read, now);
    }
    scheduleCheck(now);
    return read;
  }

  /** The client has closed or replaced it. It keeps its place, since the relay may work on. */
  public synchronized void close(Read read) {
    read.closedAt = Math.min(read.closedAt, clock.getAsLong());
  }

  /** Also for a read that was given up, which then pays the rest of its time. */
  public synchronized void answered(Read read) {
    long now = clock.getAsLong();
    boolean heldPlace = read.isInFlight();
    baseline.onAnswer(now - read.sentAt);
    inFlight.answered(read, now);
    if (heldPlace) {
      if (probe != null && probe.isLate(now) && !read.isExpress()) {
        window.shrink();
      }
      release(read);
      advance(now);
    }
  }

  /** How many reads wait. */
  public synchronized int depth() {
    return places.waiting();
  }

  /** How many reads may be in flight, besides those in the express lane. */
  public synchronized int window() {
    return windowAt(clock.getAsLong());
  }

  private int windowAt(long now) {
    return concurrency.isPresent() ? concurrency.getAsInt() : window.size(places.taken(), now);
  }

  private int openPlaces(long now) {
    return baseline.isMeasuring() && concurrency.isEmpty() ? 0 : windowAt(now);
  }

  private void advance(long now) {
    places.fillWindow(openPlaces(now), null);
    scheduleCheck(now);
  }

  /** A fixed concurrency has no places beside it. */
  private void fillExpressLane(Account account, @Nullable Reader caller) {
    if (concurrency.isEmpty()) {
      places.fillExpressLane(account, caller);
    }
  }

  private void release(Read read) {
    places.release(read);
    fillExpressLane(read.account(), null);
  }

  private void scheduleCheck(long now) {
    long pause = places.waiting() > 0 ? PROBE_PAUSE : CHECK_PAUSE;
    long due = now + pause;
    if (probe == null && due < nextCheck && (places.waiting() > 0 || !inFlight.isEmpty())) {
      nextCheck = due;
      prober.schedule(pause, () -> check(due));
    }
  }

  private synchronized void check(long due) {
    if (due == nextCheck) {
      nextCheck = Long.MAX_VALUE;
      long now = clock.getAsLong();
      if (places.waiting() > 0 || inFlight.needsProbe(now)) {
        sendProbe();
      }
      scheduleCheck(now);
    }
  }

  private void sendProbe() {
    probe = new Probe();
    prober.probe(probe);
  }

  private final class Charges implements InFlightReads.Charges {
    @Override
    public void measured(Read read, long time) {
      read.account().measured(time);
      places.charge(read, time);
      read.listener.onTimeUsed(time, !read.isInFlight());
    }

    @Override
    public void guessed(Read read, long time) {
      places.charge(read, time);
    }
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
      synchronized (ReadQueue.this) {
        sent = true;
        sentAt = clock.getAsLong();
        lastRead = inFlight.lastSent();
        readsBefore = inFlight.inWindowUpTo(lastRead);
        windowWasFull = places.waiting() > 0 && !baseline.isMeasuring();
      }
    }

    @Override
    public boolean answered(long ping) {
      synchronized (ReadQueue.this) {
        long now = clock.getAsLong();
        int answered = readsBefore - inFlight.inWindowUpTo(lastRead);
        inFlight.overtake(lastRead, sentAt, now);
        giveUp(now);
        baseline.onProbe(now - sentAt, ping, concurrency.isEmpty(), places.taken() == 0, now);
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
      synchronized (ReadQueue.this) {
        long now = clock.getAsLong();
        baseline.stopMeasuring();
        inFlight.overtakeBlindly(now);
        giveUp(now);
        if (letReadsPass) {
          window.growBlindly(places.taken());
        }
        end(now);
      }
    }

    private void giveUp(long now) {
      for (Read read : inFlight.giveUp(concurrency.isPresent(), now)) {
        if (!read.isExpress()) {
          window.shrink();
        }
        read.listener.onTimeUsed(0, false);
        release(read);
      }
    }

    private void end(long now) {
      probe = null;
      if (baseline.needsSample()) {
        sendProbe();
      }
      advance(now);
    }
  }
}
