package nostr.sluice.config.error;

import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Collects the errors and warnings of a config, so that all can be reported at once. */
public final class Diagnostics {
  /** For errors, and for warnings. A long file that is all wrong must not fill the heap. */
  private static final int MAX_ENTRIES = 200;

  private record Entry(SourceLocation location, String text) {}

  private final Set<Entry> problems = new LinkedHashSet<>();
  private final Set<Entry> warnings = new LinkedHashSet<>();

  public void problem(SourceLocation location, String text) {
    add(problems, location, text);
  }

  public void warning(SourceLocation location, String text) {
    add(warnings, location, text);
  }

  /** Whether further problems would be dropped. */
  public boolean isFull() {
    return problems.size() >= MAX_ENTRIES;
  }

  public boolean hasProblems() {
    return !problems.isEmpty();
  }

  public void throwIfAnyProblem() throws ConfigException {
    if (hasProblems()) {
      throw toException();
    }
  }

  public ConfigException toException() {
    return new ConfigException(String.join("\n", lines(problems)));
  }

  public List<String> warnings() {
    return lines(warnings);
  }

  private static void add(Set<Entry> diagnostics, SourceLocation location, String text) {
    if (diagnostics.size() < MAX_ENTRIES) {
      diagnostics.add(new Entry(location, text));
    }
  }

  private static List<String> lines(Set<Entry> diagnostics) {
    return diagnostics.stream()
        .sorted(Comparator.comparingInt(entry -> entry.location().line()))
        .map(entry -> entry.location() + ": " + printable(entry.text()))
        .toList();
  }

  /** Masks secrets, and spells out the characters that an editor does not show. */
  private static String printable(String text) {
    return Pattern.compile("[\\p{C}\\p{Z}&&[^ ]]")
        .matcher(SecretMasker.masked(text))
        .replaceAll(hidden -> "<U+%04X>".formatted(hidden.group().codePointAt(0)));
  }
}
