package nostr.sluice.config.bind;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import nostr.sluice.config.error.Diagnostics;
import nostr.sluice.config.file.FileStamp;

/**
 * The state of one load of a config: its variables, its problems and the files that it has read.
 *
 * @param folder what a relative path starts from
 * @param sections those that were opened, by their path
 * @param files those that were named, found or not, as each was before it was read
 */
public record BindContext(
    Path folder,
    Map<String, String> environment,
    Diagnostics diagnostics,
    Map<String, Section> sections,
    Map<Path, FileStamp> files) {

  private static final Pattern VARIABLE =
      Pattern.compile("\\$(\\$(?=\\{))|\\$\\{(?:([A-Za-z_]\\w*)(?::-([^}]*))?})?");

  public BindContext(Path folder, Map<String, String> environment, Diagnostics diagnostics) {
    this(folder, environment, diagnostics, new LinkedHashMap<>(), new LinkedHashMap<>());
  }

  public Path watch(Path file) {
    files.computeIfAbsent(file, FileStamp::of);
    return file;
  }

  /** Fills in variables. A doubled dollar sign before a brace stands for a plain one. */
  String expand(String text) {
    return VARIABLE.matcher(text).replaceAll(match -> Matcher.quoteReplacement(value(match)));
  }

  private String value(MatchResult variable) {
    if (variable.group(1) != null) {
      return "$";
    }
    String name = variable.group(2);
    if (name == null) {
      throw new IllegalArgumentException(
          "has a broken variable; write ${NAME} or ${NAME:-default}, or $${ for a plain ${");
    }
    String value = environment.get(name);
    String fallback = variable.group(3);
    if (value == null && fallback == null) {
      throw new IllegalArgumentException(
          "needs the variable %s; set it, or write ${%<s:-default}".formatted(name));
    }
    return fallback != null && (value == null || value.isEmpty())
        ? fallback
        : requireNonNull(value);
  }
}
