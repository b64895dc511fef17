package nostr.sluice.queue;

import org.jspecify.annotations.Nullable;

/** Hands out the places in the window and in the express lane, and takes them back. */
final class Places {
  private final FairOrder order = new FairOrder();
  private final ExpressLane express = new ExpressLane();
  private int inWindow;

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
      release(unused);
    }
    order.setWaiting(reader, reads - reader.turns.size());
  }

  /** {@code caller} is the reader that takes its turns without being told. */
  void fillWindow(int size, @Nullable Reader caller) {
    while (inWindow < size && order.depth() > 0) {
      inWindow++;
      give(order.next(), caller);
    }
  }

  void fillExpressLane(Account account, @Nullable Reader caller) {
    long time = account.waiting.isEmpty() ? 0 : express.tryEnter(account);
    if (time > 0) {
      give(new Read(order.nextReader(account), time), caller);
    }
  }

  void release(Read read) {
    if (read.isExpress()) {
      express.leave(read);
    } else {
      inWindow--;
    }
  }

  /** A cheap read in the express lane has taken nobody's turn, and does not count. */
  void charge(Read read, long time) {
    if (!read.isExpress() || time > ExpressLane.CHEAP) {
      order.charge(read, time);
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
