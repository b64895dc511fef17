package nostr.sluice.config.definition;

import org.jspecify.annotations.Nullable;

/**
 * One setting that a section may have. A {@link SectionDefinition} makes it.
 *
 * @param defaultValue as an operator would write it; null if there is none, or if it depends on
 *     other settings
 * @param hintIfMissing null unless the setting is required
 * @param description what an editor shows
 */
public record Definition<T>(
    String name,
    ValueType<T> type,
    @Nullable String defaultValue,
    @Nullable String hintIfMissing,
    String description) {

  public boolean isRequired() {
    return hintIfMissing != null;
  }

  public T parse(String text) {
    return type.parser().apply(text);
  }

  /** Whether its value may be a section with this key. */
  public boolean mayHold(String key) {
    return type.shape().sections().anyMatch(section -> section.has(key));
  }

  public T parsedDefault() {
    if (defaultValue == null) {
      throw new IllegalStateException(name + " is defined without a default");
    }
    return parse(defaultValue);
  }
}
