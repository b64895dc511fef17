package nostr.sluice.policy.ban;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArraySet;
import nostr.sluice.limit.HeapBudget;
import nostr.sluice.net.IpAddress;
import nostr.sluice.net.IpRange;

/**
 * The ban history of a bounded number of addresses. When it is full, the ban that ends first goes,
 * so one that has expired never pushes out one in force. Any thread may use it, and reading takes
 * no lock.
 */
final class BanTable {
  private static final int MAX_ADDRESSES = 100_000;
  private static final int BYTES_PER_ADDRESS = 300;

  /** Up to this many bans by an operator are kept in preference to any automatic ban. */
  private static final int MAX_PROTECTED = 1_000;

  private final long capacity;
  private final Map<IpRange, BanHistory> byRange = new ConcurrentHashMap<>();
  private final NavigableSet<BanHistory> byEnd =
      new TreeSet<>(
          Comparator.comparing(BanHistory::lastEnd)
              .thenComparingLong(history -> history.range().network().high())
              .thenComparingLong(history -> history.range().network().low())
              .thenComparingInt(history -> history.range().bits()));

  /** A ban keeps the prefix that it was made with, whatever {@code ipv6_prefix} has become. */
  private final Set<Integer> prefixLengths = new CopyOnWriteArraySet<>();

  BanTable() {
    this(Math.min(MAX_ADDRESSES, HeapBudget.forBans() / BYTES_PER_ADDRESS));
  }

  BanTable(long capacity) {
    this.capacity = capacity;
  }

  /** Returns the address's history with this decision in it. */
  synchronized BanHistory add(Ban ban, Instant now) {
    BanHistory before = byRange.get(ban.range());
    BanHistory after = before == null ? BanHistory.of(ban) : before.with(ban);
    if (before != null) {
      byEnd.remove(before);
    }
    prefixLengths.add(ban.range().bits());
    byEnd.add(after);
    byRange.put(ban.range(), after);
    if (byEnd.size() > capacity) {
      BanHistory first =
          byEnd.stream()
              .limit(MAX_PROTECTED)
              .filter(each -> !each.isBannedByOperator(now))
              .findFirst()
              .orElse(byEnd.first());
      byEnd.remove(first);
      byRange.remove(first.range());
    }
    return after;
  }

  Optional<BanHistory> of(IpRange range) {
    return Optional.ofNullable(byRange.get(range));
  }

  List<BanHistory> covering(IpAddress address) {
    var found = new ArrayList<BanHistory>(0);
    for (int bits : prefixLengths) {
      BanHistory history = byRange.get(new IpRange(address, bits));
      if (history != null && history.range().contains(address)) {
        found.add(history);
      }
    }
    return found;
  }

  /** A live view. */
  Collection<BanHistory> all() {
    return byRange.values();
  }
}
