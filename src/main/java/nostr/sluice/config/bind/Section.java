package nostr.sluice.config.bind;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import nostr.sluice.config.definition.Definition;
import nostr.sluice.config.definition.SectionDefinition;
import nostr.sluice.config.error.Diagnostics;
import nostr.sluice.config.error.SourceLocation;
import nostr.sluice.config.yaml.YamlNode;
import org.jspecify.annotations.Nullable;

/** A YAML mapping of settings. A key that no reader has asked for is reported as unknown. */
public final class Section {
  private final BindContext context;
  private final String path;
  private final SourceLocation location;
  private final Map<String, YamlNode> values;

  /** The keys that were asked for, each with its definition if it has one. */
  private final Map<String, @Nullable Definition<?>> known = new LinkedHashMap<>();

  Section(BindContext context, String path, SourceLocation location, Map<String, YamlNode> values) {
    this.context = context;
    this.path = path;
    this.location = location;
    this.values = values;
  }

  /** The value, or else the setting's default. */
  public <T> T value(Definition<T> definition) {
    return find(definition).orElseGet(definition::parsedDefault);
  }

  /** Empty if the value is left out, or bad. */
  public <T> Optional<T> find(Definition<T> definition) {
    return get(definition).as(definition::parse);
  }

  /** The items of a setting that is a list. */
  public <T> List<T> values(Definition<T> definition) {
    return get(definition).each(definition::parse);
  }

  /** The setting before it is parsed. A required one is reported if it is missing. */
  public Setting get(Definition<?> definition) {
    String key = definition.name();
    known.put(key, definition);
    YamlNode node = values.get(key);
    String standIn = definition.type().standIn();
    if (node != null && standIn != null) {
      node = new UnsetSecrets(context, standIn).replaceIn(node, pathOf(key));
    }
    Setting setting = setting(key, node);
    if (definition.hintIfMissing() != null) {
      setting.require(definition.hintIfMissing());
    }
    return setting;
  }

  /** For a key that is no constant: the name of a group, or of a cap. */
  public Setting named(String key) {
    known.putIfAbsent(key, null);
    return setting(key, values.get(key));
  }

  /** As they are written. */
  public Set<String> keys() {
    return values.keySet();
  }

  /** Whether the key is there, with or without a value. */
  public boolean has(Definition<?> definition) {
    return values.containsKey(definition.name());
  }

  /**
   * This section, with the settings of another wherever it lacks the key. A key with nothing after
   * it thus removes the other's setting.
   */
  public Section over(Section base, List<Definition<?>> dropped) {
    var merged = new LinkedHashMap<>(base.values);
    dropped.forEach(setting -> merged.remove(setting.name()));
    merged.putAll(values);
    base.ignoreKeys();
    var section = new Section(context, path, location, merged);
    context.sections().put(path, section);
    return section;
  }

  /** None of its keys is reported as unknown. */
  public void ignoreKeys() {
    values.keySet().forEach(key -> known.putIfAbsent(key, null));
  }

  /** The full path of every setting that was asked for. */
  public Stream<String> knownPaths() {
    return known.keySet().stream().map(this::pathOf);
  }

  public void reportUnknownKeys() {
    Diagnostics diagnostics = context.diagnostics();
    values.forEach(
        (key, node) -> {
          if (!known.containsKey(key)
              && !SectionDefinition.IGNORED_KEYS.matcher(key).matches()
              && !diagnostics.isFull()) {
            // What follows a colon with no space after it is a value, and maybe a secret.
            String word = key.split("[:=]", -1)[0];
            String hint =
                word.equals(key)
                    ? UnknownKeyHint.of(key, this, context.sections().values())
                    : "put a colon and a space after it";
            diagnostics.problem(node.location(), pathOf(word) + ": unknown setting; " + hint);
          }
        });
  }

  String path() {
    return path;
  }

  Set<String> knownKeys() {
    return known.keySet();
  }

  /** The paths of those of its own sections that may have this key. */
  List<String> subsectionsWith(String key) {
    return known.values().stream()
        .filter(setting -> setting != null && setting.mayHold(key))
        .map(setting -> pathOf(setting.name()))
        .toList();
  }

  private Setting setting(String key, @Nullable YamlNode node) {
    return new Setting(context, pathOf(key), node == null ? location : node.location(), node);
  }

  private String pathOf(String key) {
    return path.isEmpty() ? key : path + "." + key;
  }
}
