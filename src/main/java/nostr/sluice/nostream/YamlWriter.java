package nostr.sluice.nostream;

import static java.util.stream.Collectors.joining;

import io.vertx.core.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Writes a YAML mapping in the manual's layout, with each rule on one line. SnakeYAML cannot put
 * spaces inside the braces of such a line.
 */
final class YamlWriter {
  private static final Pattern PLAIN = Pattern.compile("[\\w./-]+");

  /** One entry for each key. A nested value spans several lines. */
  private final List<String> settings = new ArrayList<>();

  YamlWriter put(String key, String value) {
    settings.add(key + ": " + scalar(value));
    return this;
  }

  /** An empty list is left out. */
  YamlWriter put(String key, List<String> values) {
    if (!values.isEmpty()) {
      settings.add(
          key + ": " + values.stream().map(YamlWriter::scalar).collect(joining(", ", "[", "]")));
    }
    return this;
  }

  /** An empty section is left out. */
  YamlWriter put(String key, YamlWriter section) {
    if (!section.settings.isEmpty()) {
      settings.add(key + ":\n" + section.block().indent(2).stripTrailing());
    }
    return this;
  }

  /** An empty list stays, as {@code []}. */
  YamlWriter putAll(String key, List<YamlWriter> items) {
    return putItems(key, items.stream().map(YamlWriter::asItem).toList());
  }

  /** A section of lists that may be too long for a line. */
  YamlWriter putBlockLists(String key, Map<String, List<String>> lists) {
    var section = new YamlWriter();
    lists.forEach(
        (name, values) -> section.putItems(name, values.stream().map(YamlWriter::scalar).toList()));
    return put(key, section);
  }

  String block() {
    return String.join("\n", settings) + "\n";
  }

  private YamlWriter putItems(String key, List<String> items) {
    settings.add(
        items.isEmpty()
            ? key + ": []"
            : items.stream()
                .map(item -> "\n  - " + item.replace("\n", "\n    "))
                .collect(joining("", key + ":", "")));
    return this;
  }

  private String asItem() {
    return settings.stream().anyMatch(setting -> setting.contains("\n"))
        ? block().stripTrailing()
        : "{ " + String.join(", ", settings) + " }";
  }

  private static String scalar(String value) {
    return PLAIN.matcher(value).matches() ? value : Json.encode(value);
  }
}
