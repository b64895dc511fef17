package nostr.sluice.config.bind;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import nostr.sluice.config.error.Diagnostics;
import nostr.sluice.config.error.SourceLocation;
import nostr.sluice.config.error.SpellingSuggestions;
import nostr.sluice.config.yaml.YamlNode;

/** A YAML mapping of settings. A key that no reader has asked for is reported as unknown. */
public final class Section {
  private final BindContext context;
  private final String path;
  private final SourceLocation location;
  private final Map<String, YamlNode> values;
  private final Set<String> known = new LinkedHashSet<>();

  Section(BindContext context, String path, SourceLocation location, Map<String, YamlNode> values) {
    this.context = context;
    this.path = path;
    this.location = location;
    this.values = values;
  }

  /** For a section whose keys are names that the operator chose. */
  public Set<String> keys() {
    return values.keySet();
  }

  public Setting get(String key) {
    known.add(key);
    YamlNode node = values.get(key);
    return new Setting(context, pathOf(key), node == null ? location : node.location(), node);
  }

  /**
   * This section, with the settings of another wherever it lacks the key. A key with nothing after
   * it thus removes the other's setting.
   */
  public Section over(Section base, Set<String> dropped) {
    var merged = new LinkedHashMap<>(base.values);
    merged.keySet().removeAll(dropped);
    merged.putAll(values);
    base.ignoreKeys();
    var section = new Section(context, path, location, merged);
    context.sections().put(path, section);
    return section;
  }

  /** None of its keys is reported as unknown. */
  public void ignoreKeys() {
    known.addAll(values.keySet());
  }

  /** The full path of every setting that was asked for. */
  public Stream<String> knownPaths() {
    return known.stream().map(this::pathOf);
  }

  /** Keys that start with {@code x-} hold YAML anchors, as they do in a compose file. */
  public void reportUnknownKeys(Set<String> routeKeys) {
    Diagnostics diagnostics = context.diagnostics();
    values.forEach(
        (key, node) -> {
          if (!known.contains(key) && !key.startsWith("x-") && !diagnostics.isFull()) {
            // What follows a colon with no space after it is a value, and maybe a secret.
            String word = key.split("[:=]", -1)[0];
            String hint =
                word.equals(key) ? hint(key, routeKeys) : "put a colon and a space after it";
            diagnostics.problem(node.location(), pathOf(word) + ": unknown setting; " + hint);
          }
        });
  }

  private String hint(String key, Set<String> routeKeys) {
    if (path.isEmpty() && routeKeys.contains(key)) {
      return "it belongs to a route, so indent it under an entry of `routes`";
    }
    List<String> sections =
        context.sections().values().stream()
            .filter(other -> other.known.contains(key))
            .map(other -> other.path.replaceAll("\\[\\d*]", "[]"))
            .map(section -> section.isEmpty() ? "at the top level" : "under `" + section + "`")
            .distinct()
            .toList();
    return sections.size() == 1 && SpellingSuggestions.nearest(key, known).isEmpty()
        ? "it belongs " + sections.get(0)
        : SpellingSuggestions.suggest(key, known);
  }

  private String pathOf(String key) {
    return path.isEmpty() ? key : path + "." + key;
  }
}
