package nostr.sluice.queue;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

/**
 * Slots beside the window, for accounts whose reads have been cheap. Each such account may have two
 * reads here, so an ordinary client does not wait for a costly read to free a slot.
 */
final class ExpressLane {
  /** The longest that an account's reads may usually take. */
  static final long CHEAP = MILLISECONDS.toNanos(25);

  /** The most time that the reads in the lane are expected to take together. */
  private static final long CAPACITY = MILLISECONDS.toNanos(100);

  private static final int SLOTS_EACH = 2;
  private static final long MIN_TIME = MILLISECONDS.toNanos(1);

  private long expected;

  /** Returns the time that it has set aside for the account's next read, or 0 for no slot. */
  long tryEnter(Account account) {
    long time = Math.max(MIN_TIME, account.usualTimeOr(Long.MAX_VALUE));
    if (account.inExpressLane == SLOTS_EACH || time > CHEAP || expected + time > CAPACITY) {
      return 0;
    }
    account.inExpressLane++;
    expected += time;
    return time;
  }

  void leave(Read read) {
    read.account().inExpressLane--;
    expected -= read.expressTime;
  }
}
