package nostr.sluice.replay.judge;

import static java.util.Comparator.comparingLong;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import nostr.sluice.policy.key.CounterSubject;
import nostr.sluice.replay.report.CheckResult.Count;

/**
 * How often each subject was refused, in bounded memory, by the Misra-Gries algorithm. A count is
 * exact until the table overflows. After that it may be too low, but a frequent subject stays.
 */
final class RefusalCounts {
  static final int CAPACITY = 4096;

  private static final class Entry {
    long refused;

    /** Each overflow takes one from every entry, and drops those that have none left. */
    long points;
  }

  private final Map<CounterSubject, Entry> entries = new LinkedHashMap<>();
  private boolean exact = true;

  void add(CounterSubject subject) {
    if (entries.size() == CAPACITY && !entries.containsKey(subject)) {
      exact = false;
      entries.values().removeIf(entry -> --entry.points == 0);
      return;
    }
    Entry entry = entries.computeIfAbsent(subject, first -> new Entry());
    entry.refused++;
    entry.points++;
  }

  boolean isExact() {
    return exact;
  }

  /** Of equal counts, the one that was refused first comes first. */
  List<Count> top(int size) {
    return entries.entrySet().stream()
        .map(each -> new Count(each.getKey().type(), each.getKey().text(), each.getValue().refused))
        .sorted(comparingLong(Count::refused).reversed())
        .limit(size)
        .toList();
  }
}
