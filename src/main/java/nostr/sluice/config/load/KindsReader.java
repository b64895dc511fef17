package nostr.sluice.config.load;

import static nostr.sluice.config.bind.ValueTypes.textLike;

import java.util.Optional;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.definition.Definition;
import nostr.sluice.config.definition.SectionDefinition;
import nostr.sluice.config.definition.Shape;
import nostr.sluice.config.definition.ValueType;
import nostr.sluice.nostr.Event;
import nostr.sluice.nostr.KindSet;

/** Reads {@code kinds} and {@code except_kinds}, in any section that has them. */
final class KindsReader {
  private static final ValueType<KindSet> TYPE =
      textLike("[0-9]+\\s*[^0-9\\s,]+\\s*[0-9]+", "a range such as 30000-39999", KindSet::parse)
          .or(new Shape.WholeNumber(0, Event.MAX_KIND))
          .list();

  static final SectionDefinition SECTION = new SectionDefinition();
  private static final Definition<KindSet> KINDS =
      SECTION.optional(
          "kinds",
          TYPE,
          "Only the events of these kinds, such as [1, 7, 30000-39999]. Default: all.");
  private static final Definition<KindSet> EXCEPT_KINDS =
      SECTION.optional("except_kinds", TYPE, "Not the events of these kinds.");

  private KindsReader() {}

  static KindSet read(Section section) {
    Setting only = section.get(KINDS);
    Setting except = section.get(EXCEPT_KINDS);
    only.forbidEmptyList("matches no event; leave it out for all kinds");
    KindSet kinds = listed(only).orElse(KindSet.ALL).without(listed(except).orElse(KindSet.NONE));
    if (kinds.equals(KindSet.NONE)) {
      except.problem("leaves no kind");
    }
    // Most settings name no kind, and can share one set.
    return kinds.equals(KindSet.ALL) ? KindSet.ALL : kinds;
  }

  private static Optional<KindSet> listed(Setting list) {
    if (list.isBlank()) {
      list.warning("has no value, so it counts as left out; list the kinds, or remove it");
    }
    list.items().stream()
        .filter(Setting::isBlank)
        .forEach(item -> item.warning("is null, and is skipped; write a kind, or remove it"));
    KindSet[] sum = {KindSet.NONE};
    list.forEach(
        text -> {
          sum[0] = sum[0].with(KINDS.parse(text));
          if (text.matches("0\\d.*")) {
            list.warning(
                "\"%s\" starts with a zero, and a comma parts two kinds; write 30023, not 30,023"
                    .formatted(text));
          }
        });
    return Optional.of(sum[0]).filter(kinds -> !kinds.equals(KindSet.NONE));
  }

  static boolean namesKinds(Section section) {
    return section.get(KINDS).isSet();
  }

  static void forbid(Section section, String reason) {
    section.get(KINDS).forbid(reason);
    section.get(EXCEPT_KINDS).forbid(reason);
  }
}
