package nostr.sluice.queue;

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

  private final LongSupplier clock;
  private final Accounts accounts = new Accounts();
  private final AdaptiveWindow window = new AdaptiveWindow();
  private final Baseline baseline = new Baseline();
  private final ReadSlots slots = new ReadSlots(window, baseline);
  private final InFlightReads inFlight =
      new InFlightReads(baseline, new TimeCharges(slots, baseline));
  private final ProbeLoop probes;

  public ReadQueue(LongSupplier nanoClock, Prober prober) {
    this.clock = nanoClock;
    this.probes = new ProbeLoop(this, nanoClock, prober, window, baseline, slots, inFlight);
  }

  /** Empty lets the queue find the relay's capacity. */
  public synchronized void setConcurrency(OptionalInt fixed) {
    slots.setConcurrency(fixed);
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

  /** Its reads in flight keep their slots, since the relay may work on. */
  public synchronized void leave(Reader reader) {
    reader.leftAt = clock.getAsLong();
    accounts.leave(reader.account);
    setWaiting(reader, 0);
  }

  /** Says how many reads a reader has waiting, after it has dropped some. */
  public synchronized void setWaiting(Reader reader, int reads) {
    slots.setWaiting(reader, reads);
    advance(clock.getAsLong());
  }

  /**
   * Returns a read if the first of a reader's waiting reads is to be sent now. Otherwise they wait.
   */
  public synchronized @Nullable Read tryStart(Reader reader, int waiting, TimeListener listener) {
    long now = clock.getAsLong();
    slots.setWaiting(reader, waiting);
    slots.fillExpressLane(reader.account, reader);
    slots.fillWindow(reader, now);
    Read read = reader.turns.poll();
    if (read != null) {
      read.listener = listener;
      inFlight.add(read, now);
    }
    probes.schedule(now);
    return read;
  }

  /** The client has closed or replaced it. It keeps its slot, since the relay may work on. */
  public synchronized void close(Read read) {
    read.closedAt = Math.min(read.closedAt, clock.getAsLong());
  }

  /** Also for a read that was given up, which then pays the rest of its time. */
  public synchronized void answered(Read read) {
    long now = clock.getAsLong();
    boolean heldSlot = read.isInFlight();
    baseline.onAnswer(now - read.sentAt);
    inFlight.answered(read, now);
    if (heldSlot) {
      if (probes.isLate(now) && !read.isExpress()) {
        window.shrink();
      }
      slots.release(read);
      advance(now);
    }
  }

  /** How many reads wait. */
  public synchronized int depth() {
    return slots.waiting();
  }

  /** How many reads may be in flight, besides those in the express lane. */
  public synchronized int window() {
    return slots.windowSize(clock.getAsLong());
  }

  private void advance(long now) {
    slots.fillWindow(null, now);
    probes.schedule(now);
  }
}
