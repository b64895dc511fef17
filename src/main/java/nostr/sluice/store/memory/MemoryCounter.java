package nostr.sluice.store.memory;

import nostr.sluice.limit.Charge;
import nostr.sluice.limit.Ewma;
import nostr.sluice.limit.Limit;

/** The state behind one key. A key names its algorithm, so a counter meets only its own. */
sealed interface MemoryCounter extends Expiring permits EwmaCounter, SlidingWindowCounter {
  static MemoryCounter empty(Limit limit) {
    return limit instanceof Ewma ? new EwmaCounter() : new SlidingWindowCounter();
  }

  /** The ms until the charge fits; 0 if it fits now. */
  long waitFor(Charge charge, long now);

  void pay(Charge charge, long now);
}
