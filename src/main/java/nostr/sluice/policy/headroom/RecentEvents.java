package nostr.sluice.policy.headroom;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLongArray;

/**
 * The hashes of the latest events, in a table of fixed size. A hash is forgotten when another takes
 * its slot, and at each full hour. That errs towards counting an event twice, never towards missing
 * one.
 */
final class RecentEvents {
  private static final int SLOTS = 2048;
  static final int BYTES = SLOTS * Long.BYTES;

  /** A store remembers a counted event for at least this long. */
  private static final long MEMORY_MILLIS = Duration.ofHours(1).toMillis();

  private final AtomicLongArray slots = new AtomicLongArray(SLOTS);

  /** False if the hash was there already. */
  boolean add(long hash, long now) {
    long entry = hash + now / MEMORY_MILLIS;
    return slots.getAndSet((int) (hash & (SLOTS - 1)), entry) != entry;
  }
}
