package nostr.sluice.limit;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntToLongFunction;

/** A store's answer to a {@link ChargeRequest}. */
public sealed interface ChargeResult {
  ChargeResult GRANTED = new Granted();
  ChargeResult UNAVAILABLE = new Unavailable();

  /** Every counter was charged. */
  record Granted() implements ChargeResult {}

  /**
   * No counter was charged.
   *
   * @param waits of each charge that did not fit, by its key
   * @param replay whether the replay marker was there already, so that replay counters were used
   */
  record Refused(Map<String, Duration> waits, boolean replay) implements ChargeResult {}

  /** The store is down, and one of the charges fails closed. */
  record Unavailable() implements ChargeResult {}

  /**
   * Refused if any charge must wait, else granted.
   *
   * @param waitMillis gives the wait of the charge at an index, or 0
   */
  static ChargeResult of(ChargeRequest request, boolean replay, IntToLongFunction waitMillis) {
    Map<String, Duration> waits = null;
    for (int i = 0; i < request.charges().size(); i++) {
      long wait = waitMillis.applyAsLong(i);
      if (wait > 0) {
        waits = waits == null ? new HashMap<>(4) : waits;
        waits.put(request.charges().get(i).key(), Duration.ofMillis(wait));
      }
    }
    return waits == null ? GRANTED : new Refused(waits, replay);
  }
}
