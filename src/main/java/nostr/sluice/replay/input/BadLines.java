package nostr.sluice.replay.input;

import static java.util.Comparator.comparing;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;

/** Counts the lines that are left out. The causes are a few fixed sentences, never the input. */
final class BadLines {
  private static final int NUMBERS_KEPT = 10;

  private static final class Lines {
    long count;
    final TreeSet<Long> first = new TreeSet<>();
  }

  private final Map<String, Lines> byCause = new HashMap<>();

  /** In any order. */
  void add(long number, String cause) {
    Lines lines = byCause.computeIfAbsent(cause, any -> new Lines());
    lines.count++;
    lines.first.add(number);
    if (lines.first.size() > NUMBERS_KEPT) {
      lines.first.pollLast();
    }
  }

  /** In the order of their first lines. */
  List<ExportSummary.BadLineCause> causes() {
    return byCause.entrySet().stream()
        .map(
            each ->
                new ExportSummary.BadLineCause(
                    each.getKey(), each.getValue().count, List.copyOf(each.getValue().first)))
        .sorted(comparing(cause -> cause.firstLines().get(0)))
        .toList();
  }
}
