package nostr.sluice.refusals;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The latest activity of a bounded number of addresses. One address has room for only a few
 * entries, so it cannot push out the others, whatever keys it claims. Any thread may use it.
 */
final class ActivityTable {
  static final int MAX_PER_ADDRESS = 32;

  private final long capacity;

  /** At both levels, the least recently used comes first. */
  private final Map<String, Map<Activity.Identity, Activity>> byAddress = leastRecentFirst();

  private int size;

  ActivityTable(long capacity) {
    this.capacity = capacity;
  }

  /**
   * Describing a refusal takes time, so in a flood that happens only once a second for each entry.
   * A new entry does not push out one of the same second.
   */
  synchronized void add(
      Activity.Identity identity, long nowMillis, Supplier<Activity.@Nullable Refusal> describe) {
    Map<Activity.Identity, Activity> entries =
        byAddress.computeIfAbsent(identity.sender().ip(), first -> leastRecentFirst());
    Activity last = entries.get(identity);
    if (last == null
        && entries.size() == MAX_PER_ADDRESS
        && isFromSecondOf(nowMillis, entries.values().iterator().next())) {
      return;
    }
    entries.put(
        identity,
        new Activity(
            last == null ? identity.sender() : last.sender(),
            identity.route(),
            last != null && isFromSecondOf(nowMillis, last) ? last.refusal() : describe.get(),
            last == null ? 1 : last.count() + 1,
            nowMillis));
    size += last == null ? 1 : 0;
    if (entries.size() > MAX_PER_ADDRESS) {
      removeOldest(entries);
    } else if (size > capacity) {
      Map<Activity.Identity, Activity> quietest = byAddress.values().iterator().next();
      removeOldest(quietest);
    }
  }

  synchronized List<Activity> find(Predicate<Sender> wanted) {
    return byAddress.values().stream()
        .flatMap(entries -> entries.values().stream())
        .filter(entry -> wanted.test(entry.sender()))
        .toList();
  }

  synchronized void removeBefore(long millis) {
    for (Map<Activity.Identity, Activity> entries : byAddress.values()) {
      size -= entries.size();
      entries.values().removeIf(entry -> entry.lastMillis() < millis);
      size += entries.size();
    }
    byAddress.values().removeIf(Map::isEmpty);
  }

  private static boolean isFromSecondOf(long millis, Activity entry) {
    return entry.lastMillis() / 1000 == millis / 1000;
  }

  private void removeOldest(Map<Activity.Identity, Activity> entries) {
    Activity.Identity oldest = entries.keySet().iterator().next();
    entries.remove(oldest);
    size--;
    if (entries.isEmpty()) {
      byAddress.remove(oldest.sender().ip());
    }
  }

  private static <K, V> Map<K, V> leastRecentFirst() {
    return new LinkedHashMap<>(2, 0.75f, true);
  }
}
