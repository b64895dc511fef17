package nostr.sluice.store.memory;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A map within a budget of bytes, which drops what was used longest ago. Not thread-safe.
 *
 * <p>A cache library would evict by a frequency estimate, at a time of its choosing. Here eviction
 * resets a sender's counter, so it has to follow a rule that the manual can state. The order of use
 * is a list of its own, since a sweep could not keep its place in a {@code LinkedHashMap} between
 * calls.
 */
final class ByteBoundedLru<V extends Expiring> {
  /** A map entry, its share of the table, a list node, a key's header and a small value. */
  private static final int ENTRY_BYTES = 164;

  /** A prime, so that the choice of table is independent of the bits that a table uses. */
  private static final int TABLES = 61;

  /** A place in the circular list that keeps the order of use. */
  private static class Link<V> {
    Link<V> older = this;
    Link<V> newer = this;
  }

  private static final class Node<V> extends Link<V> {
    final String key;
    final V value;

    Node(String key, V value) {
      this.key = key;
      this.value = value;
    }
  }

  /** A table that grows copies all its entries, which took 10 ms when there was only one. */
  private final List<Map<String, Node<V>>> tables =
      Stream.<Map<String, Node<V>>>generate(HashMap::new).limit(TABLES).toList();

  private final long budget;
  private long bytes;
  private long lastEvictedExpiry = Long.MIN_VALUE;

  /** Joins the newest entry to the oldest. */
  private final Link<V> head = new Link<>();

  /** The entry that the sweep looks at next; the head between sweeps. */
  private Link<V> sweepCursor = head;

  ByteBoundedLru(long budget) {
    this.budget = budget;
  }

  @Nullable V get(String key, long now) {
    Node<V> node = table(key).get(key);
    if (node == null) {
      return null;
    }
    if (node.value.expiresAt() <= now) {
      remove(key);
      return null;
    }
    unlink(node);
    append(node);
    return node.value;
  }

  void put(String key, V value) {
    remove(key);
    var node = new Node<>(key, value);
    table(key).put(key, node);
    append(node);
    grow(bytes(node));
  }

  /** Accounts for a value that changed its size, and evicts until the rest fits. */
  void grow(long addedBytes) {
    bytes += addedBytes;
    while (bytes > budget && head.newer != head.older && head.newer instanceof Node<V> oldest) {
      lastEvictedExpiry = Math.max(lastEvictedExpiry, oldest.value.expiresAt());
      remove(oldest.key);
    }
  }

  /** Whether it has evicted an entry that would not have expired by now. */
  boolean lacksEvicted(long now) {
    return lastEvictedExpiry > now;
  }

  void remove(String key) {
    Node<V> node = table(key).remove(key);
    if (node != null) {
      unlink(node);
      bytes -= bytes(node);
    }
  }

  /** Starts a sweep at the oldest entry, unless one is under way. */
  void startSweep() {
    if (sweepCursor == head) {
      sweepCursor = head.newer;
    }
  }

  /** Looks at up to this many more entries of the sweep, and drops those that have expired. */
  void continueSweep(long now, int entriesToVisit) {
    for (int i = 0; i < entriesToVisit && sweepCursor instanceof Node<V> node; i++) {
      sweepCursor = node.newer;
      if (node.value.expiresAt() <= now) {
        remove(node.key);
      }
    }
  }

  int size() {
    return tables.stream().mapToInt(Map::size).sum();
  }

  private Map<String, Node<V>> table(String key) {
    return tables.get(Math.floorMod(key.hashCode(), TABLES));
  }

  private void append(Node<V> node) {
    node.older = head.older;
    node.newer = head;
    head.older.newer = node;
    head.older = node;
  }

  private void unlink(Node<V> node) {
    if (node == sweepCursor) {
      sweepCursor = node.newer;
    }
    node.older.newer = node.newer;
    node.newer.older = node.older;
  }

  private int bytes(Node<V> node) {
    return ENTRY_BYTES + node.key.length() + node.value.extraBytes();
  }
}
