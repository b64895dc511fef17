package nostr.sluice.queue;

import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** Hands out the slots in the window and in the express lane, and takes them back. */
final class ReadSlots {
  private final FairOrder order = new FairOrder();
  private final ExpressLane express = new ExpressLane();
  private final AdaptiveWindow window;
  private final Baseline baseline;
  private OptionalInt concurrency = OptionalInt.empty();
  private int inWindow;

  ReadSlots(AdaptiveWindow window, Baseline baseline) {
    this.window = window;
    this.baseline = baseline;
  }

  /** A fixed concurrency replaces the window, and has no express lane beside it. */
  void setConcurrency(OptionalInt fixed) {
    concurrency = fixed;
  }

  boolean isFixed() {
    return concurrency.isPresent();
  }

  int windowSize(long now) {
    return isFixed() ? concurrency.getAsInt() : window.size(inWindow, now);
  }

  int taken() {
    return inWindow;
  }

  int waiting() {
    return order.depth();
  }

  /** Sets how many reads a reader has waiting, and takes back the turns that it has no use for. */
  void setWaiting(Reader reader, int reads) {
    while (reader.turns.size() > reads) {
      Read unused = reader.turns.remove();
      order.charge(unused, 0);
      free(unused);
    }
    order.setWaiting(reader, reads - reader.turns.size());
  }

  /** {@code caller} is the reader that takes its turns without being told. */
  void fillWindow(@Nullable Reader caller, long now) {
    int size = baseline.isMeasuring() && !isFixed() ? 0 : windowSize(now);
    while (inWindow < size && order.depth() > 0) {
      inWindow++;
      give(order.next(), caller);
    }
  }

  void fillExpressLane(Account account, @Nullable Reader caller) {
    long time = account.waiting.isEmpty() || isFixed() ? 0 : express.tryEnter(account);
    if (time > 0) {
      give(new Read(order.nextReader(account), time), caller);
    }
  }

  /** Takes back the slot of a read that has ended. */
  void release(Read read) {
    free(read);
    fillExpressLane(read.account(), null);
  }

  /** A cheap read in the express lane has taken nobody's turn, and does not count. */
  void charge(Read read, long time) {
    if (!read.isExpress() || time > ExpressLane.CHEAP) {
      order.charge(read, time);
    }
  }

  private void free(Read read) {
    if (read.isExpress()) {
      express.leave(read);
    } else {
      inWindow--;
    }
  }

  private static void give(Read turn, @Nullable Reader caller) {
    Reader reader = turn.reader;
    reader.turns.add(turn);
    if (reader.turns.size() == 1 && !reader.equals(caller)) {
      reader.onTurn.run();
    }
  }
}
