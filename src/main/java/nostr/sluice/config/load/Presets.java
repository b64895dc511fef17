package nostr.sluice.config.load;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import nostr.sluice.config.bind.BindContext;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.bind.ValueTypes;
import nostr.sluice.config.definition.ValueType;
import nostr.sluice.config.file.LoadMemoryBudget;
import nostr.sluice.config.yaml.YamlNode;
import nostr.sluice.config.yaml.YamlParser;

/** The lists of rules that come with Sluice, which a route names under {@code presets}. */
final class Presets {
  static final String DEFAULT = "default";

  private static final Map<String, String> FILES =
      Map.of(DEFAULT, "config/default-limits.yaml", "spam", "config/spam-limits.yaml");

  static final ValueType<String> NAME =
      ValueTypes.choice(FILES.keySet().stream().sorted().toList(), name -> name);

  private final BindContext context;
  private final Map<String, List<Setting>> loaded = new HashMap<>();

  /** Numbers the rules of all presets, since a section is known by its path. */
  private int rules;

  Presets(BindContext context) {
    this.context = context;
  }

  /** The presets of a route. Any preset includes the default one, and so does having no rules. */
  static List<String> of(Section route) {

    List<String> named = route.values(RouteDefinitions.PRESETS);
    return named.isEmpty() && route.get(RouteDefinitions.LIMITS).isSet()
        ? List.of()
        : Stream.concat(Stream.of(DEFAULT), named.stream()).distinct().toList();
  }

  List<Setting> rulesOf(String preset) {
    return loaded.computeIfAbsent(preset, this::load);
  }

  /** The preset that has a rule of this name. It opens no section, so it reports no problem. */
  Optional<String> withRule(String name) {
    return FILES.keySet().stream()
        .filter(preset -> nodesOf(preset).stream().anyMatch(rule -> isNamed(rule, name)))
        .findFirst();
  }

  private static boolean isNamed(YamlNode rule, String name) {
    return ((YamlNode.Mapping) rule).values().get(RuleDefinitions.NAME.name())
            instanceof YamlNode.Scalar written
        && written.text().equals(name);
  }

  private List<Setting> load(String preset) {
    return nodesOf(preset).stream()
        .map(
            rule -> new Setting(context, "routes[].limits[" + rules++ + "]", rule.location(), rule))
        .toList();
  }

  private List<YamlNode> nodesOf(String preset) {
    String file = requireNonNull(FILES.get(preset));
    try (InputStream in = Presets.class.getResourceAsStream("/" + file)) {
      YamlNode list =
          YamlParser.parse(file, in, context.diagnostics(), LoadMemoryBudget.atStart(0))
              .orElseThrow();
      return ((YamlNode.Sequence) list).items();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
