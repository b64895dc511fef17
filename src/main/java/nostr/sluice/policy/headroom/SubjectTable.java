package nostr.sluice.policy.headroom;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Subjects by their hash, with linear probing. Any thread may read it, while one at a time changes
 * it. A ConcurrentHashMap allocated a key for each look-up, and took 56 bytes more for each
 * subject.
 */
final class SubjectTable {
  /** The table is between a quarter and a half full. */
  static final int BYTES_PER_SUBJECT = 16;

  private volatile AtomicReferenceArray<@Nullable SubjectDemand> slots =
      new AtomicReferenceArray<>(4);
  private int size;

  @Nullable SubjectDemand get(long hash) {
    AtomicReferenceArray<@Nullable SubjectDemand> table = slots;
    SubjectDemand found = table.get(slotFor(hash, table));
    // Another thread may have filled an empty slot meanwhile.
    return found != null && found.hash == hash ? found : null;
  }

  List<SubjectDemand> all() {
    AtomicReferenceArray<@Nullable SubjectDemand> table = slots;
    return IntStream.range(0, table.length())
        .mapToObj(table::get)
        .filter(Objects::nonNull)
        .toList();
  }

  int size() {
    return size;
  }

  void add(SubjectDemand subject) {
    slots.set(slotFor(subject.hash, slots), subject);
    if (2 * ++size >= slots.length()) {
      rebuild(all());
    }
  }

  void removeIf(Predicate<SubjectDemand> unwanted) {
    rebuild(all().stream().filter(unwanted.negate()).toList());
  }

  private void rebuild(List<SubjectDemand> subjects) {
    size = subjects.size();
    var table =
        new AtomicReferenceArray<@Nullable SubjectDemand>(4 * Integer.highestOneBit(size | 1));
    subjects.forEach(subject -> table.setPlain(slotFor(subject.hash, table), subject));
    slots = table;
  }

  /** The slot that has this hash, or else the empty one where it belongs. */
  private static int slotFor(long hash, AtomicReferenceArray<@Nullable SubjectDemand> table) {
    int mask = table.length() - 1;
    for (int slot = (int) hash & mask; ; slot = (slot + 1) & mask) {
      SubjectDemand subject = table.get(slot);
      if (subject == null || subject.hash == hash) {
        return slot;
      }
    }
  }
}
