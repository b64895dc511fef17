package nostr.sluice.proxy.memory;

import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.LongSupplier;
import nostr.sluice.limit.WarningThrottle;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Bounds the memory that the connections of one event loop hold together, from accept to close.
 * Each connection has bounds of its own, but a thousand within them would still fill the heap.
 */
public final class ConnectionMemoryBudget {
  /** A connection that holds memory, and can be made to give it up. */
  public interface Holder {
    /** The client's address, as rules count it. */
    String owner();

    /** Reports to {@link ConnectionMemoryBudget#add} any change that it has not reported yet. */
    default void measure() {}

    /** As last reported. */
    long heldBytes();

    /** Whether it waits for a request, so that no work is lost with it. */
    default boolean isWaiting() {
      return false;
    }

    /** Ends it at once. */
    void evict();
  }

  private static final Logger LOG = LoggerFactory.getLogger(ConnectionMemoryBudget.class);

  /** However small the share, a few messages of the largest size fit. */
  private static final long MIN_MESSAGES = 4;

  private final Set<Holder> oldestFirst = new LinkedHashSet<>();
  private final LongSupplier share;
  private final WarningThrottle warnings = new WarningThrottle();
  private long minBudget;
  private long budget;
  private long estimate;
  private boolean evicting;

  /** The {@code share} is this loop's bytes under the current config. */
  public ConnectionMemoryBudget(LongSupplier share) {
    this.share = share;
    this.budget = share.getAsLong();
  }

  public void register(Holder holder) {
    oldestFirst.add(holder);
  }

  /** The holder must still report that its memory is free. */
  public void unregister(Holder holder) {
    oldestFirst.remove(holder);
  }

  public void expectMessagesOf(int maxBytes) {
    minBudget = Math.max(minBudget, MIN_MESSAGES * maxBytes);
    budget = Math.max(budget, minBudget);
  }

  /** To be called when the share may have changed. */
  public void resize() {
    budget = Math.max(minBudget, share.getAsLong());
    add(0);
  }

  /** Counts a change in a holder's memory, and evicts holders if the budget is exceeded. */
  public void add(long bytes) {
    estimate += bytes;
    if (estimate > budget && bytes >= 0 && !evicting) {
      evicting = true;
      try {
        evictUntilUnderBudget();
      } finally {
        evicting = false;
      }
    }
  }

  /** Evicts down to well below the budget, so that this sorting stays rare. */
  private void evictUntilUnderBudget() {
    var holders = oldestFirst.stream().toList();
    // A holder does not notice when its output is sent, so the estimate may be too high.
    holders.forEach(Holder::measure);
    for (Holder holder : EvictionOrder.toFree(estimate - budget / 8 * 7, holders)) {
      warn(holder.owner());
      holder.evict();
    }
  }

  private void warn(String owner) {
    if (warnings.tryAcquire()) {
      LOG.warn(
          "Closing the connections that hold the most memory, first those of {}, since an event"
              + " loop's {} MiB for them are full; a larger heap makes more room",
          owner,
          budget >> 20);
    }
  }
}
