package nostr.sluice.policy.headroom;

import java.time.Duration;
import java.time.Instant;

/**
 * Time in numbered quarters of a day. The figures cover the current quarter and the four before it,
 * so from 24 to 30 hours. They are kept in arrays with one slot for each of those quarters.
 */
final class Quarters {
  static final int KEPT = 5;

  private static final long MILLIS = Duration.ofHours(6).toMillis();

  private Quarters() {}

  static long at(long millis) {
    return millis / MILLIS;
  }

  /** The first quarter that the figures cover while this one is current. */
  static long oldestKept(long current) {
    return current - KEPT + 1;
  }

  static Instant startOf(long quarter) {
    return Instant.ofEpochMilli(quarter * MILLIS);
  }

  static int slotOf(long quarter) {
    return Math.floorMod(quarter, KEPT);
  }
}
