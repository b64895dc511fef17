package nostr.sluice.config.list;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import nostr.sluice.config.list.ListReport.Message;
import nostr.sluice.policy.client.ListedGroup;

/** Collects the entries and errors of one list. It stops the parser at too many of either. */
final class ListEntryCollector {
  private static final int MAX_PROBLEMS = 20;
  private static final int QUOTED_CHARS = 80;

  /** Ends the reading. Its cause is among the problems. */
  static final class Stop extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  private final ListedGroup group;
  private final long maxBytes;
  private final List<Message> problems = new ArrayList<>();
  private final List<Message> warnings = new ArrayList<>();
  private long entries;

  ListEntryCollector(ListedGroup group, long maxBytes) {
    this.group = group;
    this.maxBytes = maxBytes;
  }

  void add(ListEntry entry) {
    entry.addTo(group);
    entries++;
    if (group.heapBytes() > maxBytes) {
      group.compact();
      // With less to spare, it would be sorted again after every few entries.
      if (group.heapBytes() > maxBytes - maxBytes / 64) {
        throw stop(
            0,
            String.format(
                Locale.ROOT,
                "does not fit in memory: its first %,d entries fill the %.1f MiB that are left for"
                    + " lists; shorten it, or raise -Xmx in JAVA_OPTS",
                entries,
                maxBytes / 1048576.0));
      }
    }
  }

  long entries() {
    return entries;
  }

  /** The message follows the quoted text. */
  void problem(int line, String text, String message) {
    problems.add(new Message(line, quoted(text) + " " + message));
    if (problems.size() == MAX_PROBLEMS) {
      throw new Stop();
    }
  }

  void notAnEntry(int line, String text) {
    problem(line, text, ListEntry.problemWith(text));
  }

  void warning(int line, String text, String message) {
    warnings.add(new Message(line, quoted(text) + " " + message));
  }

  /** For a problem after which nothing more can be read. Throw the result. */
  Stop stop(int line, String message) {
    problems.add(new Message(line, message));
    return new Stop();
  }

  ListReport report() {
    return new ListReport(entries, List.copyOf(problems), List.copyOf(warnings));
  }

  static String quoted(String text) {
    return '"' + text.substring(0, Math.min(QUOTED_CHARS, text.length())) + '"';
  }
}
