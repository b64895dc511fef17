package nostr.sluice.config.load;

import java.util.Optional;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.nostr.KindSet;

/** Reads {@code kinds} and {@code except_kinds}, in any section that has them. */
final class KindsReader {
  private KindsReader() {}

  static KindSet read(Section section) {
    Setting only = section.get("kinds");
    Setting except = section.get("except_kinds");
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
          sum[0] = sum[0].with(KindSet.parse(text));
          if (text.matches("0\\d.*")) {
            list.warning(
                "\"%s\" starts with a zero, and a comma parts two kinds; write 30023, not 30,023"
                    .formatted(text));
          }
        });
    return Optional.of(sum[0]).filter(kinds -> !kinds.equals(KindSet.NONE));
  }

  static void forbid(Section section, String reason) {
    section.get("kinds").forbid(reason);
    section.get("except_kinds").forbid(reason);
  }
}
