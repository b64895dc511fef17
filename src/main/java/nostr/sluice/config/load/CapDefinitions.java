package nostr.sluice.config.load;

import static java.util.Objects.requireNonNull;
import static nostr.sluice.config.bind.ValueTypes.DURATION;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import nostr.sluice.config.bind.ValueTypes;
import nostr.sluice.config.definition.SectionDefinition;
import nostr.sluice.config.definition.Shape;
import nostr.sluice.config.definition.ValueType;
import nostr.sluice.limit.OnFailure;
import nostr.sluice.nostr.KindSet;
import nostr.sluice.policy.cap.CapSettings;
import nostr.sluice.policy.cap.Caps;

/**
 * Defines the {@code caps} section. Each cap reads its own setting, so this class lets the caps
 * read an empty section, and notes what they ask for.
 */
final class CapDefinitions implements CapSettings {
  static final ValueType<Integer> MESSAGE_SIZE = ValueTypes.messageSize(1, "1 byte");

  private record CapSetting(String name, String description, boolean byKind) {}

  private final List<CapSetting> caps = new ArrayList<>();
  private final Map<String, Shape> shapes = new HashMap<>();

  private CapDefinitions() {}

  static SectionDefinition section() {
    var asked = new CapDefinitions();
    Caps.read(asked);
    var section = new SectionDefinition().including(KindsReader.SECTION);
    for (CapSetting cap : asked.caps) {
      Shape value = requireNonNull(asked.shapes.get(cap.name));
      section.optional(cap.name, ValueType.of(value).or(entries(cap, value)), cap.description);
    }
    return section;
  }

  /** The entries of such a cap give their value as {@code min}, though {@code max} works too. */
  static boolean isMinimum(String name) {
    return name.startsWith("min_");
  }

  @Override
  public List<Entry> entries(String name, String description, boolean byKind) {
    caps.add(new CapSetting(name, description, byKind));
    return List.of();
  }

  private static Shape entries(CapSetting cap, Shape value) {
    ValueType<String> valueOrNone = ValueType.of(value).or(new Shape.Words(List.of("none")));
    var entry = new SectionDefinition().including(GroupsByName.SELECTOR);
    if (cap.byKind) {
      entry.including(KindsReader.SECTION);
    }
    String description = "The cap where this entry is the first that matches. none is no cap.";
    if (isMinimum(cap.name)) {
      entry.optional("min", valueOrNone, description);
      entry.optional("max", valueOrNone, "The same as min.");
    } else {
      entry.optional("max", valueOrNone, description);
    }
    return new Shape.Either(entry, new Shape.ListOf(valueOrNone.or(entry).shape()));
  }

  @Override
  public Optional<Integer> count(String name, int min, int max, String hint) {
    return note(name, new Shape.WholeNumber(min, max));
  }

  @Override
  public boolean is(String name, String word) {
    note(name, new Shape.Words(List.of(word)));
    return false;
  }

  @Override
  public Optional<Duration> duration(String name) {
    return note(name, DURATION.shape());
  }

  @Override
  public Optional<Integer> messageSize(String name) {
    return note(name, MESSAGE_SIZE.shape());
  }

  /** An entry of a list may have every value that the cap may have alone, and some more. */
  @Override
  public boolean isList(String name) {
    return true;
  }

  @Override
  public KindSet kinds() {
    return KindSet.ALL;
  }

  @Override
  public OnFailure onRedisFailure() {
    return OnFailure.LOCAL;
  }

  private <T> Optional<T> note(String name, Shape shape) {
    shapes.merge(name, shape, Shape.Either::new);
    return Optional.empty();
  }
}
