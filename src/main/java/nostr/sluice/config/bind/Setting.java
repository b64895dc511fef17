package nostr.sluice.config.bind;

import java.nio.file.Path;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import nostr.sluice.config.error.SourceLocation;
import nostr.sluice.config.file.ReadableFile;
import nostr.sluice.config.yaml.YamlNode;
import org.jspecify.annotations.Nullable;

/**
 * One setting in a config, whether or not it is set. Reading it never throws. A bad value is
 * reported with its file, line and path, and reads as absent, so that one load finds all problems.
 */
public final class Setting {
  private static final int MAX_QUOTED_CHARS = 2000;

  private final BindContext context;
  private final String path;
  private final SourceLocation location;
  private final @Nullable YamlNode node;

  public Setting(
      BindContext context, String path, SourceLocation location, @Nullable YamlNode node) {
    this.context = context;
    this.path = path;
    this.location = location;
    this.node = node;
  }

  /** A value that is empty once its variables are filled in counts as left out. */
  public boolean isSet() {
    return node instanceof YamlNode.Scalar
        ? !expanded().orElse("?").isBlank()
        : node != null && !isBlank();
  }

  /** Whether the key is there, with nothing after it. */
  public boolean isBlank() {
    return node instanceof YamlNode.Blank;
  }

  public boolean isSection() {
    return node instanceof YamlNode.Mapping;
  }

  public boolean isList() {
    return node instanceof YamlNode.Sequence;
  }

  public SourceLocation location() {
    return location;
  }

  /** The parser reports a bad value by throwing an {@link IllegalArgumentException}. */
  public <T> Optional<T> as(Function<String, T> parser) {
    return parse(parser, true);
  }

  /** As {@link #as}, but the error does not quote the value. */
  public <T> Optional<T> asSecret(Function<String, T> parser) {
    return parse(parser, false);
  }

  /** The text as it is, with its spaces. No error message quotes it. */
  public Optional<String> secret() {
    if (node instanceof YamlNode.Sequence || node instanceof YamlNode.Mapping) {
      problem("must be a single value; put it in quotes if it has brackets or a colon");
    }
    return expanded().filter(text -> !text.isBlank());
  }

  public Optional<String> text() {
    return as(text -> text);
  }

  /** A file that the config is made from, and that a running Sluice therefore watches. */
  public Optional<Path> asFile() {
    return as(text -> ReadableFile.readable(context.watch(context.folder().resolve(text))));
  }

  /** What a relative path starts from. */
  public Path folder() {
    return context.folder().toAbsolutePath();
  }

  /** Reads a list, or one value in place of a list. Commas also separate values. */
  public <T> List<T> each(Function<String, T> parser) {
    var values = new ArrayList<T>();
    forEach(text -> values.add(parser.apply(text)));
    return List.copyOf(values);
  }

  /** As {@link #each}, but it keeps nothing, so the list may be long. */
  public void forEach(Consumer<String> parser) {
    for (Setting item : items()) {
      item.as(
          text -> {
            item.warnOfEmptyParts();
            split(text).forEach(parser);
            return text;
          });
    }
  }

  public List<Setting> items() {
    if (!(node instanceof YamlNode.Sequence list)) {
      return isSet() ? List.of(this) : List.of();
    }
    return new AbstractList<>() {
      @Override
      public Setting get(int index) {
        YamlNode item = list.items().get(index);
        return new Setting(context, path + "[" + index + "]", item.location(), item);
      }

      @Override
      public int size() {
        return list.items().size();
      }
    };
  }

  /** A section that is left out reads as an empty one. */
  public Section section() {
    if (isSet() && !(node instanceof YamlNode.Mapping)) {
      problem("must hold settings of the form `key: value`, not a plain value or a list");
    }
    Map<String, YamlNode> values = node instanceof YamlNode.Mapping keys ? keys.values() : Map.of();
    return context
        .sections()
        .computeIfAbsent(path, p -> new Section(context, path, location, values));
  }

  public void require(String hint) {
    if (isEmpty()) {
      problem("is missing; " + hint);
    }
  }

  public void forbid(String reason) {
    if (isSet()) {
      problem(reason);
    }
  }

  public void forbidEmptyList(String reason) {
    if (isEmpty()) {
      forbid("is empty, so it " + reason);
    }
  }

  public void problem(String text) {
    context
        .diagnostics()
        .problem(location, path.isEmpty() ? "the file " + text : path + ": " + text);
  }

  /** For a problem in a file that this setting names. */
  public void problemAt(SourceLocation elsewhere, String text) {
    context.diagnostics().problem(elsewhere, text);
  }

  public void warning(String text) {
    context.diagnostics().warning(location, path + ": " + text);
  }

  public void warningAt(SourceLocation elsewhere, String text) {
    context.diagnostics().warning(elsewhere, text);
  }

  private <T> Optional<T> parse(Function<String, T> parser, boolean mayQuote) {
    try {
      return secret().map(String::strip).map(parser);
    } catch (IllegalArgumentException e) {
      String quote =
          mayQuote && node instanceof YamlNode.Scalar value ? quoted(value.text()) + " " : "";
      problem(quote + e.getMessage());
      return Optional.empty();
    }
  }

  /** Also true of a list whose items are all left out. */
  private boolean isEmpty() {
    return items().stream().noneMatch(Setting::isSet);
  }

  private Optional<String> expanded() {
    try {
      if (!(node instanceof YamlNode.Scalar value)) {
        return Optional.empty();
      }
      String text = context.variables().expand(value);
      if (text.isBlank()) {
        warnOfEmpty(value.text(), path);
      }
      return Optional.of(text);
    } catch (IllegalArgumentException e) {
      problem(String.valueOf(e.getMessage()));
      return Optional.empty();
    }
  }

  private void warnOfEmpty(String written, String at) {
    EmptyValueWarnings.effectAt(at)
        .ifPresent(effect -> warning(quoted(written) + " is empty, so " + effect));
  }

  /** As in {@code "spam, ${MORE}"}. */
  private void warnOfEmptyParts() {
    if (node instanceof YamlNode.Scalar value
        && value.location().line() > 0
        && value.text().contains(",")) {
      for (String part : value.text().split(",", -1)) {
        if (part.matches("\\s*\\$\\{[^}]*}\\s*") && context.variables().expand(part).isBlank()) {
          warnOfEmpty(part.strip(), path + "[]");
        }
      }
    }
  }

  private static String quoted(String text) {
    return text.length() <= MAX_QUOTED_CHARS ? '"' + text + '"' : "the long value here";
  }

  /** A comma before an {@code @} is part of a URL's password. */
  private static Stream<String> split(String text) {
    if (text.matches("[,\\s]*")) {
      throw new IllegalArgumentException("lists nothing");
    }
    // The look-ahead reads to the end of the text at each comma, which is slow for a long list.
    return Arrays.stream(text.split(text.contains("@") ? ",(?![^/]*@)" : ",", -1))
        .map(String::strip)
        .filter(s -> !s.isEmpty());
  }
}
