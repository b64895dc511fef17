package nostr.sluice.config.load;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import nostr.sluice.config.definition.Definition;
import nostr.sluice.config.error.SpellingSuggestions;

/** The environment variables that Sluice reads, and the near misses of their names. */
public final class SluiceVariables {
  public static final String CONFIG = "SLUICE_CONFIG";
  public static final String CONFIG_TEXT = "SLUICE_CONFIG_TEXT";

  static final String PREFIX = "SLUICE_";

  private static final List<String> KNOWN =
      Stream.concat(Stream.of(CONFIG, CONFIG_TEXT), Stream.of(Flag.values()).map(Flag::variable))
          .toList();

  /** What Kubernetes sets in every pod for each Service, such as sluice or sluice-redis. */
  private static final Pattern OF_A_SERVICE =
      Pattern.compile(".*_(SERVICE_HOST|SERVICE_PORT(_.+)?|PORT(_\\d+_(TCP|UDP|SCTP).*)?)");

  private SluiceVariables() {}

  /** Each variable that seems meant for Sluice, and is none of its own, with what to do instead. */
  public static SortedMap<String, String> nearMisses(Map<String, String> environment) {
    var misses = new TreeMap<String, String>();
    environment.forEach(
        (name, value) -> {
          if (!KNOWN.contains(name) && !value.isBlank()) {
            remedy(name).ifPresent(it -> misses.put(name, "Sluice ignores this variable; " + it));
          }
        });
    return misses;
  }

  private static Optional<String> remedy(String written) {
    String name = written.toUpperCase(Locale.ROOT).replace('-', '_');
    if (!name.startsWith(PREFIX)) {
      return withPrefixCorrected(name).map(SluiceVariables::didYouMean);
    }
    if (OF_A_SERVICE.matcher(name).matches()) {
      return Optional.empty();
    }
    String rest = name.substring(PREFIX.length());
    return KNOWN.contains(name)
        ? Optional.of(didYouMean(name))
        : Optional.ofNullable(settingsByName().get(rest))
            .map(path -> howToSet(path, written))
            .or(() -> similar(rest).map(SluiceVariables::didYouMean));
  }

  /** As in SLUCE_UPSTREAM. The rest must be right, since other programs have variables too. */
  private static Optional<String> withPrefixCorrected(String name) {
    int restAt = name.indexOf('_') + 1;
    return Optional.of(PREFIX + name.substring(restAt))
        .filter(KNOWN::contains)
        .filter(any -> isTypoOf(name.substring(0, restAt), PREFIX));
  }

  /** A typo, or else a name with a word too many or too few, such as UPSTREAM_URL or TOKEN. */
  private static Optional<String> similar(String rest) {
    List<String> known = KNOWN.stream().map(name -> name.substring(PREFIX.length())).toList();
    return known.stream()
        .filter(candidate -> isTypoOf(rest, candidate))
        .findFirst()
        .or(() -> known.stream().filter(it -> rest.startsWith(it + "_")).findFirst())
        .or(() -> known.stream().filter(it -> it.endsWith("_" + rest)).findFirst())
        .map(PREFIX::concat);
  }

  private static boolean isTypoOf(String written, String word) {
    return SpellingSuggestions.nearest(written, List.of(word.toLowerCase(Locale.ROOT))).isPresent();
  }

  /** Such as LOG_LEVEL for {@code log.level}. */
  private static Map<String, String> settingsByName() {
    var paths = new HashMap<String, String>();
    for (Definition<?> top : ConfigReader.SECTION.settings()) {
      List<String> inner =
          top.type()
              .shape()
              .sections()
              .flatMap(section -> section.settings().stream())
              .map(setting -> top.name() + "." + setting.name())
              .toList();
      for (String path : inner.isEmpty() ? List.of(top.name()) : inner) {
        paths.put(path.replace('.', '_').toUpperCase(Locale.ROOT), path);
      }
    }
    return paths;
  }

  private static String howToSet(String path, String written) {
    return Flag.at(path)
        .map(flag -> didYouMean(flag.variable()))
        .orElse("to use it, set `%s` to ${%s} in the config".formatted(path, written));
  }

  private static String didYouMean(String name) {
    return "did you mean " + name + "?";
  }
}
