package nostr.sluice.proxy.descriptors;

import static java.util.Comparator.comparingInt;
import static java.util.Comparator.comparingLong;

import java.util.HashMap;
import java.util.Map;
import java.util.TreeSet;
import nostr.sluice.limit.WarningThrottle;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Bounds the open connections of one event loop on one port. While there is room, an address may
 * have any number. When it is full, the address with the most connections loses one for each new
 * connection. It loses its oldest that waits for a request, or else its newest.
 */
public final class ConnectionSlots {
  private static final Logger LOG = LoggerFactory.getLogger(ConnectionSlots.class);

  private final int capacity;
  private final String remedy;
  private final Map<String, Address> byName = new HashMap<>();
  private final TreeSet<Address> fewestFirst =
      new TreeSet<>(
          comparingInt((Address address) -> address.slots.size())
              .thenComparingLong(address -> address.since));
  private final WarningThrottle warnings = new WarningThrottle();
  private int used;
  private long sequence;

  /** The {@code remedy} is for the log: what is short, and what the operator can do. */
  public ConnectionSlots(int capacity, String remedy) {
    this.capacity = capacity;
    this.remedy = remedy;
  }

  /**
   * Counts a connection that has just been accepted.
   *
   * @param evict closes it; this may be called before the method returns
   */
  public Slot acquire(String owner, Runnable evict) {
    var slot = new Slot(evict);
    slot.enter(owner, true);
    if (used > capacity) {
      Address largest = fewestFirst.last();
      Slot evicted = largest.slots.first();
      evicted.release();
      warn(largest);
      evicted.evict.run();
    }
    return slot;
  }

  private void warn(Address address) {
    if (warnings.tryAcquire()) {
      LOG.warn("Turning away {}, which has the most connections, since {}", address.name, remedy);
    }
  }

  /** The slot of one connection. */
  public final class Slot {
    private final Runnable evict;
    private @Nullable Address address;
    private long rank;

    private Slot(Runnable evict) {
      this.evict = evict;
    }

    /**
     * Counts it for this address from now on.
     *
     * @param waiting whether it has no request under way
     */
    public void assign(String owner, boolean waiting) {
      if (address != null) {
        release();
        enter(owner, waiting);
      }
    }

    /**
     * False if few slots are left, and no address has more than this one. A refusal at that point
     * spares the open connections, and leaves the last slots to others.
     */
    public boolean admitsRequest() {
      if (address != null
          && used > capacity - capacity / 16
          && address.slots.size() == fewestFirst.last().slots.size()) {
        warn(address);
        return false;
      }
      return true;
    }

    public void release() {
      if (address != null) {
        fewestFirst.remove(address);
        address.slots.remove(this);
        if (address.slots.isEmpty()) {
          byName.remove(address.name);
        } else {
          fewestFirst.add(address);
        }
        address = null;
        used--;
      }
    }

    private void enter(String owner, boolean waiting) {
      long now = ++sequence;
      // The lowest is evicted first: those that wait, oldest first; then the rest, newest first.
      rank = waiting ? Long.MIN_VALUE + now : -now;
      address = byName.computeIfAbsent(owner, name -> new Address(name, now));
      fewestFirst.remove(address);
      address.slots.add(this);
      fewestFirst.add(address);
      used++;
    }
  }

  private record Address(String name, long since, TreeSet<Slot> slots) {
    Address(String name, long since) {
      this(name, since, new TreeSet<>(comparingLong(slot -> slot.rank)));
    }
  }
}
