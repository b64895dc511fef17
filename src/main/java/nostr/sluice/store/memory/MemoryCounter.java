package nostr.sluice.store.memory;

import nostr.sluice.limit.Charge;
import nostr.sluice.limit.Ewma;
import nostr.sluice.limit.Limit;

/** One counter's state. Its key names the algorithm, so it is never charged under another. */
sealed interface MemoryCounter extends Expiring permits EwmaCounter, SlidingWindowCounter {
  static MemoryCounter empty(Limit limit) {
    return limit instanceof Ewma ? new EwmaCounter() : new SlidingWindowCounter();
  }

  /** The ms until the charge fits; 0 if it fits now. */
  long waitMillis(Charge charge, long now);

  void add(Charge charge, long now);

  /** Takes out what is left of a charge, and leaves later charges as they are. */
  void refund(Charge charge, long chargedAt);
}
