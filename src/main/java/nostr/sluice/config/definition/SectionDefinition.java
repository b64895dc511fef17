package nostr.sluice.config.definition;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The settings that one kind of section may have. The class that reads the section adds them as its
 * constants, so the list is complete once that class is initialised.
 */
public final class SectionDefinition implements Shape {
  /**
   * The keys that any section may have besides. One that starts with {@code x-} holds YAML anchors,
   * as in a compose file. {@code $schema} points an editor at the schema of a JSON file.
   */
  public static final Pattern IGNORED_KEYS = Pattern.compile("^(x-.*|\\$schema)$");

  private final List<Definition<?>> settings = new ArrayList<>();

  public <T> Definition<T> optional(String name, ValueType<T> type, String description) {
    return add(new Definition<>(name, type, null, null, description));
  }

  public <T> Definition<T> withDefault(
      String name, ValueType<T> type, String defaultValue, String description) {
    return add(new Definition<>(name, type, defaultValue, null, description));
  }

  /** The hint ends the error message for a section that lacks the setting. */
  public <T> Definition<T> required(
      String name, ValueType<T> type, String hint, String description) {
    return add(new Definition<>(name, type, null, hint, description));
  }

  /** A setting that holds further settings. */
  public Definition<?> section(String name, Shape shape, String description) {
    return optional(name, ValueType.of(shape), description);
  }

  /** Adds settings that another class reads. */
  public SectionDefinition including(SectionDefinition others) {
    settings.addAll(others.settings);
    return this;
  }

  public List<Definition<?>> settings() {
    return List.copyOf(settings);
  }

  public boolean has(String name) {
    return settings.stream().anyMatch(setting -> setting.name().equals(name));
  }

  @Override
  public Stream<SectionDefinition> sections() {
    return Stream.of(this);
  }

  private <T> Definition<T> add(Definition<T> setting) {
    settings.add(setting);
    return setting;
  }
}
