package nostr.sluice.nostream;

import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import nostr.sluice.config.error.SourceLocation;
import nostr.sluice.config.yaml.YamlNode;
import org.jspecify.annotations.Nullable;

/**
 * One key in nostream's settings, whether set or not. It records which of its children were read,
 * so that the others can be reported. No note repeats a value, which may be a secret.
 */
final class NostreamSetting {
  private final ImportNotes notes;
  private final String path;
  private final SourceLocation location;
  private final @Nullable YamlNode node;
  private final Map<String, NostreamSetting> visited = new HashMap<>();
  private boolean skipped;

  private NostreamSetting(
      ImportNotes notes, String path, SourceLocation location, @Nullable YamlNode node) {
    this.notes = notes;
    this.path = path;
    this.location = location;
    this.node = node;
  }

  static NostreamSetting root(YamlNode node, ImportNotes notes) {
    return new NostreamSetting(notes, "", node.location(), node);
  }

  /** Takes a key, or several with dots between them. */
  NostreamSetting at(String keys) {
    NostreamSetting entry = this;
    for (String key : keys.split("\\.", -1)) {
      entry = entry.child(key);
    }
    return entry;
  }

  /** A key that older versions of nostream spelt otherwise. The present name wins. */
  NostreamSetting renamed(String key, String... olderKeys) {
    NostreamSetting found = child(key);
    for (String olderKey : olderKeys) {
      NostreamSetting older = child(olderKey);
      if (found.isSet()) {
        older.skip("it is an older name of " + key + ", which is set too");
      } else if (older.isSet()) {
        older.note("is an older name of " + key + ", and counts as that; nostream 3 may ignore it");
        found = older;
      }
    }
    return found;
  }

  /** For a setting that has a default in nostream, which the import does not know. */
  NostreamSetting noteIfMissing() {
    if (node == null) {
      note("is not in the file, so nostream's built-in default for it is not carried over");
    }
    return this;
  }

  boolean isSet() {
    return node != null && !(node instanceof YamlNode.Blank);
  }

  boolean isList() {
    return node instanceof YamlNode.Sequence;
  }

  /** A single value counts as a list of one. */
  List<NostreamSetting> items() {
    if (!(node instanceof YamlNode.Sequence list)) {
      return isSet() ? List.of(this) : List.of();
    }
    return IntStream.range(0, list.items().size())
        .mapToObj(i -> part("[" + i + "]", list.items().get(i)))
        .toList();
  }

  /** If the parser throws {@link IllegalArgumentException}, its message becomes a note. */
  <T> Optional<T> as(Function<String, T> parser) {
    try {
      if (node instanceof YamlNode.Scalar value) {
        return Optional.of(value.text().strip()).filter(text -> !text.isEmpty()).map(parser);
      }
      skip("it is not a single value");
    } catch (IllegalArgumentException e) {
      skip(String.valueOf(e.getMessage()));
    }
    return Optional.empty();
  }

  /** Empty also for 0 or less, by which nostream turns a limit off. */
  Optional<Long> positive(long max) {
    Optional<Long> number = as(NostreamSetting::number).filter(value -> value > 0);
    if (number.isPresent() && number.get() > max) {
      note("is cut down to " + max + ", the most that Sluice takes");
    }
    return number.map(value -> Math.min(value, max));
  }

  static long number(String text) {
    try {
      return new BigDecimal(text.replace("_", "")).longValueExact();
    } catch (NumberFormatException | ArithmeticException e) {
      throw new IllegalArgumentException("it is not a whole number", e);
    }
  }

  /** Notes why the setting is not carried over, unless it is turned off anyway. */
  void skip(String reason) {
    skipped = true;
    if (!isOff(node)) {
      note("not carried over: " + reason);
    }
  }

  void note(String text) {
    notes.add(location, path + ": " + text);
  }

  void noteUnread() {
    if (skipped) {
      return;
    }
    if (node instanceof YamlNode.Mapping keys) {
      keys.values().keySet().stream()
          .filter(key -> !visited.containsKey(key) && !key.equals("description"))
          .forEach(key -> child(key).skip("Sluice has no such setting, or it is misspelt"));
    }
    visited.values().forEach(NostreamSetting::noteUnread);
  }

  private NostreamSetting child(String key) {
    if (isSet() && !(node instanceof YamlNode.Mapping)) {
      skip("it does not hold settings of the form `key: value`");
    }
    return part(key, node instanceof YamlNode.Mapping keys ? keys.values().get(key) : null);
  }

  private NostreamSetting part(String step, @Nullable YamlNode part) {
    String whole = path + (path.isEmpty() || step.startsWith("[") ? "" : ".") + step;
    return visited.computeIfAbsent(
        step,
        first ->
            new NostreamSetting(notes, whole, part == null ? location : part.location(), part));
  }

  private static boolean isOff(@Nullable YamlNode node) {
    if (node instanceof YamlNode.Scalar value) {
      return value.text().matches("|0|-1");
    }
    return !(node instanceof YamlNode.Mapping keys && !keys.values().isEmpty())
        && !(node instanceof YamlNode.Sequence list && !list.items().isEmpty());
  }
}
