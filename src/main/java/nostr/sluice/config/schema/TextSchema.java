package nostr.sluice.config.schema;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import nostr.sluice.limit.WordList;

/**
 * The texts that a value may be, as one pattern. It also matches an empty value, which counts as
 * left out, and any text with a variable in it, which only the loader can judge.
 */
final class TextSchema {
  private static final String VARIABLE = "\\$\\{[A-Za-z_]";

  private final Set<String> patterns = new LinkedHashSet<>();
  private final Set<String> inWords = new LinkedHashSet<>();
  private boolean any;
  private boolean commas;

  void allow(String pattern, String description) {
    patterns.add(pattern);
    inWords.add(description);
  }

  void allowWord(String word) {
    allow(inAnyCase(word), word);
  }

  /** A number in quotes, or with underscores. A pattern cannot check its range. */
  void allowNumber(long min, long max) {
    if (min == max) {
      allow(Long.toString(min), Long.toString(min));
    } else {
      allow("[0-9_]+", "a whole number from " + min + " to " + max);
    }
  }

  void allowBoolean() {
    patterns.add(inAnyCase("yes|no|on|off"));
    allowWord("true");
    allowWord("false");
  }

  void allowUrl(List<String> schemes) {
    allow(
        "(" + inAnyCase(String.join("|", schemes)) + ")://.+",
        "a URL that starts with " + WordList.or(schemes.stream().map(scheme -> scheme + "://")));
  }

  void allowAny() {
    any = true;
  }

  void allowCommas() {
    commas = true;
  }

  ObjectNode toJson() {
    ObjectNode schema = JsonNodeFactory.instance.objectNode();
    if (any) {
      // The loader reads a number or a boolean as the text that it is written with.
      schema.putArray("type").add("string").add("number").add("boolean").add("null");
      return schema;
    }
    if (patterns.isEmpty()) {
      return schema.put("type", "null");
    }
    String item = "(" + String.join("|", patterns) + ")";
    String whole = commas ? "^[\\s,]*(" + item + "\\s*(,[\\s,]*|$))*$" : "^\\s*" + item + "?\\s*$";
    schema.putArray("type").add("string").add("null");
    return schema
        .put("pattern", whole + "|" + VARIABLE)
        // Editors show this in place of the type or the pattern.
        .put("errorMessage", "Write " + WordList.or(inWords.stream()) + ".");
  }

  /** JSON Schema has no flag for letter case. The loader also takes a dash for an underscore. */
  private static String inAnyCase(String words) {
    return words
        .chars()
        .mapToObj(
            c ->
                switch (c) {
                  case '|' -> "|";
                  case '_' -> "[-_ ]";
                  case '.' -> "\\.";
                  default -> "[%c%c]".formatted(c, Character.toUpperCase(c));
                })
        .collect(joining());
  }
}
