package nostr.sluice.config.load;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.bind.ValueParsers;
import nostr.sluice.limit.Durations;
import nostr.sluice.limit.OnFailure;
import nostr.sluice.nostr.KindSet;
import nostr.sluice.policy.cap.CapSettings;
import nostr.sluice.policy.client.GroupSelector;

/**
 * Gives the caps their values from a route's {@code caps} section.
 *
 * @param chosen for each cap that is a list, the value of the entry that is being read
 */
record CapsReader(
    Section caps,
    Map<String, Optional<Setting>> chosen,
    GroupsByName groups,
    OnFailure onRedisFailure)
    implements CapSettings {
  @Override
  public Optional<Integer> count(String name, int min, int max, String hint) {
    return value(name, text -> (int) ValueParsers.number(text, min, max, hint));
  }

  @Override
  public boolean is(String name, String word) {
    return value(name, word::equalsIgnoreCase).orElse(false);
  }

  @Override
  public boolean isList(String name) {
    return chosen.containsKey(name);
  }

  @Override
  public Optional<Duration> duration(String name) {
    return value(name, Durations::parse);
  }

  @Override
  public Optional<Integer> messageSize(String name) {
    return value(name, CapDefinitions.MESSAGE_SIZE.parser());
  }

  @Override
  public KindSet kinds() {
    return KindsReader.read(caps);
  }

  @Override
  public List<Entry> entries(String name, String description, boolean byKind) {
    Setting list = caps.named(name);
    if (!list.isSection() && !list.isList()) {
      return List.of();
    }
    var entries = new ArrayList<Entry>();
    KindSet covered = KindSet.NONE;
    for (Setting item : list.items()) {
      Entry entry = entry(name, item, byKind);
      if (!entry.kinds().equals(KindSet.NONE) && covered.with(entry.kinds()).equals(covered)) {
        item.problem(
            "is never reached, since earlier entries "
                + (byKind ? "have its kinds" : "match every client")
                + "; move it up");
      }
      covered = namesGroups(item) ? covered : covered.with(entry.kinds());
      entries.add(entry);
    }
    if (!covered.equals(KindSet.ALL)) {
      entries.add(new Entry(KindSet.ALL, GroupSelector.ALL, with(name, Optional.empty())));
    }
    return entries;
  }

  private static boolean namesGroups(Setting item) {
    return item.isSection()
        && (item.section().get(GroupsByName.ONLY).isSet()
            || item.section().get(GroupsByName.EXCEPT).isSet());
  }

  private Entry entry(String name, Setting item, boolean byKind) {
    if (!item.isSection()) {
      return new Entry(KindSet.ALL, GroupSelector.ALL, withValue(name, item));
    }
    Section entry = item.section();
    if (!byKind) {
      KindsReader.forbid(entry, "has no effect on this cap; choose by groups, with only or except");
    }
    boolean isMinimum = CapDefinitions.isMinimum(name) && !entry.keys().contains("max");
    return new Entry(
        KindsReader.read(entry),
        groups.selector(entry, byKind),
        withValue(name, entry.named(isMinimum ? "min" : "max")));
  }

  private CapSettings withValue(String name, Setting value) {
    value.require("give the cap's value, or none for no cap");
    boolean none = value.text().filter("none"::equalsIgnoreCase).isPresent();
    return with(name, none ? Optional.empty() : Optional.of(value));
  }

  private CapSettings with(String name, Optional<Setting> value) {
    var values = new HashMap<>(chosen);
    values.put(name, value);
    return new CapsReader(caps, values, groups, onRedisFailure);
  }

  private <T> Optional<T> value(String name, Function<String, T> parser) {
    return chosen
        .getOrDefault(name, Optional.of(caps.named(name)))
        .flatMap(value -> value.as(parser));
  }
}
