package nostr.sluice.policy.ban;

import static java.util.Comparator.comparing;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.stream.Stream;
import nostr.sluice.limit.HeapBudget;
import nostr.sluice.net.IpAddress;
import nostr.sluice.net.IpRange;
import nostr.sluice.policy.verdict.BanTarget;
import org.jspecify.annotations.Nullable;

/**
 * The ban history of each scope, in bounded memory. When it is full, the history that ends first
 * goes, so an expired or lifted ban never pushes out one in force. An operator's bans go last. Any
 * thread may use it, and reading takes no lock.
 */
final class BanTable {
  private static final long MAX_BYTES = 64 << 20;

  private record Slot(BanHistory history, long serial) {
    Instant end() {
      return history.longest().until();
    }
  }

  /** Some of the histories, by their end. */
  private static final class Partition {
    final NavigableSet<Slot> slots =
        new TreeSet<>(comparing(Slot::end).thenComparing(Slot::serial));
    long bytes;

    void add(Slot slot) {
      bytes += slots.add(slot) ? slot.history.heapBytes() : 0;
    }

    void remove(Slot slot) {
      bytes -= slots.remove(slot) ? slot.history.heapBytes() : 0;
    }
  }

  private final long maxBytes;

  /** A target has one slot for each route on which it was banned, and one for all routes. */
  private final Map<BanTarget, List<Slot>> byTarget = new ConcurrentHashMap<>();

  private final Partition bannedByOperator = new Partition();
  private final Partition others = new Partition();

  /** A ban keeps the prefix that it was made with, whatever {@code ipv6_prefix} has become. */
  private final Set<Integer> prefixLengths = new CopyOnWriteArraySet<>();

  private long serial;

  BanTable() {
    this(Math.min(MAX_BYTES, HeapBudget.forBans()));
  }

  BanTable(long maxBytes) {
    this.maxBytes = maxBytes;
  }

  /** Returns the scope's history with this decision in it. */
  synchronized BanHistory add(Ban ban, Instant now) {
    Optional<Slot> before = slotOf(ban.scope());
    BanHistory after = before.map(old -> old.history.with(ban)).orElse(BanHistory.of(ban));
    if (ban.target() instanceof BanTarget.Addresses addresses) {
      prefixLengths.add(addresses.range().bits());
    }
    var slot = new Slot(after, serial++);
    replace(ban.target(), before.orElse(null), slot);
    (after.isBannedByOperator(now) ? bannedByOperator : others).add(slot);
    demoteEnded(now);
    while (bannedByOperator.bytes + others.bytes > maxBytes) {
      Slot first = (others.slots.isEmpty() ? bannedByOperator : others).slots.first();
      replace(first.history.scope().target(), first, null);
    }
    return after;
  }

  /** A quarter of the table stays free for automatic bans. */
  synchronized boolean hasRoomForOperator(Instant now) {
    demoteEnded(now);
    return bannedByOperator.bytes < maxBytes / 4 * 3;
  }

  Optional<BanHistory> of(BanScope scope) {
    return slotOf(scope).map(Slot::history);
  }

  /** The histories of this target on every route, and of the ranges that include it. */
  List<BanHistory> covering(BanTarget target) {
    var found = new ArrayList<BanHistory>(0);
    if (target instanceof BanTarget.Addresses addresses) {
      IpAddress first = addresses.range().network();
      for (int bits : prefixLengths) {
        var wider = new IpRange(first, bits);
        if (bits <= addresses.range().bits() && wider.contains(first)) {
          slotsOf(new BanTarget.Addresses(wider)).forEach(slot -> found.add(slot.history));
        }
      }
    } else {
      slotsOf(target).forEach(slot -> found.add(slot.history));
    }
    return found;
  }

  /** A live view. */
  Stream<BanHistory> all() {
    return byTarget.values().stream().flatMap(List::stream).map(Slot::history);
  }

  private List<Slot> slotsOf(BanTarget target) {
    return byTarget.getOrDefault(target, List.of());
  }

  private Optional<Slot> slotOf(BanScope scope) {
    return slotsOf(scope.target()).stream()
        .filter(slot -> slot.history.scope().equals(scope))
        .findFirst();
  }

  /** In one step, so that a reader never finds the target without its ban. */
  private void replace(BanTarget target, @Nullable Slot old, @Nullable Slot next) {
    var slots = new ArrayList<>(slotsOf(target));
    if (old != null) {
      slots.remove(old);
      bannedByOperator.remove(old);
      others.remove(old);
    }
    if (next != null) {
      slots.add(next);
    }
    byTarget.compute(target, (same, before) -> slots.isEmpty() ? null : List.copyOf(slots));
  }

  private void demoteEnded(Instant now) {
    while (!bannedByOperator.slots.isEmpty()
        && !bannedByOperator.slots.first().end().isAfter(now)) {
      Slot ended = bannedByOperator.slots.first();
      bannedByOperator.remove(ended);
      others.add(ended);
    }
  }
}
