package nostr.sluice.config.bind;

import static java.util.Objects.requireNonNull;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import nostr.sluice.config.yaml.YamlNode;

/** Fills environment variables into the values of a config, and remembers which were named. */
public final class Variables {
  private static final Pattern VARIABLE =
      Pattern.compile("\\$(\\$(?=\\{))|\\$\\{(?:([A-Za-z_]\\w*)(?::-([^}]*))?})?");
  private static final int ESCAPE = 1;
  private static final int NAME = 2;
  private static final int FALLBACK = 3;

  private final Map<String, String> environment;
  private final Set<String> named = new HashSet<>();

  public Variables(Map<String, String> environment) {
    this.environment = environment;
  }

  /** Whether a value that has been read so far names this variable. */
  public boolean isNamed(String name) {
    return named.contains(name);
  }

  /** The value of a flag, or of a flag's variable, is taken as it is. */
  String expand(YamlNode.Scalar value) {
    return isFromFlag(value) ? value.text() : expand(value.text());
  }

  /** A doubled dollar sign before a brace stands for a plain one. */
  String expand(String text) {
    return VARIABLE.matcher(text).replaceAll(match -> Matcher.quoteReplacement(value(match)));
  }

  /** Those that the value names without a default, and that are not set. */
  List<String> unsetIn(YamlNode.Scalar value) {
    if (isFromFlag(value)) {
      return List.of();
    }
    List<MatchResult> variables =
        VARIABLE.matcher(value.text()).results().filter(it -> it.group(NAME) != null).toList();
    variables.forEach(variable -> named.add(variable.group(NAME)));
    return variables.stream()
        .filter(variable -> variable.group(FALLBACK) == null)
        .map(variable -> variable.group(NAME))
        .filter(name -> !environment.containsKey(name))
        .distinct()
        .toList();
  }

  private static boolean isFromFlag(YamlNode.Scalar value) {
    return value.location().line() == 0;
  }

  private String value(MatchResult variable) {
    if (variable.group(ESCAPE) != null) {
      return "$";
    }
    String name = variable.group(NAME);
    if (name == null) {
      throw new IllegalArgumentException(
          "has a broken variable; write ${NAME} or ${NAME:-default}, or $${ for a plain ${");
    }
    named.add(name);
    String value = environment.get(name);
    String fallback = variable.group(FALLBACK);
    if (value == null && fallback == null) {
      throw new IllegalArgumentException(
          "needs the variable %s; set it, or write ${%<s:-default}".formatted(name));
    }
    return fallback != null && (value == null || value.isEmpty())
        ? fallback
        : requireNonNull(value);
  }
}
