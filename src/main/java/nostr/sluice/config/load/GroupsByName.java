package nostr.sluice.config.load;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.error.SpellingSuggestions;
import nostr.sluice.config.file.LoadMemoryBudget;
import nostr.sluice.net.IpAddress;
import nostr.sluice.policy.client.BuiltInGroup;
import nostr.sluice.policy.client.ConfiguredGroup;
import nostr.sluice.policy.client.Group;
import nostr.sluice.policy.client.GroupSelector;

/** The {@code groups} section, and the names by which other settings refer to it. */
final class GroupsByName {
  /** An estimate, without the members. */
  private static final int GROUP_BYTES = 2 << 10;

  private final Map<String, Group> byName = new LinkedHashMap<>();
  private final List<ConfiguredGroup> defined = new ArrayList<>();

  /** Each group is made by the first reader that finds its settings in it. */
  GroupsByName(Setting section, List<GroupReader> readers, LoadMemoryBudget budget) {
    Section groups = section.section();
    BuiltInGroup.ALL.forEach(group -> byName.put(group.name(), group));
    for (String name : groups.keys()) {
      Setting setting = groups.get(name);
      budget.spendOnConfig(GROUP_BYTES);
      if (budget.leftForConfig() < 0) {
        section.problem(LoadMemoryBudget.CONFIG_TOO_LARGE);
        break;
      }
      ConfiguredGroup group =
          readers.stream()
              .flatMap(reader -> reader.read(name, setting.section()).stream())
              .findFirst()
              .orElseThrow();
      defined.add(group);
      if (byName.putIfAbsent(name.toLowerCase(Locale.ROOT), group) != null) {
        setting.problem("is the name of another group; choose a new one");
      }
    }
    budget.warning().ifPresent(section::warning);
  }

  List<ConfiguredGroup> defined() {
    return List.copyOf(defined);
  }

  List<Group> named(Setting names) {
    return names.each(this::find);
  }

  /** Reads {@code only} and {@code except}, in any section that has them. */
  GroupSelector selector(Section section) {
    section.get("only").forbidEmptyList("matches no client; leave it out for all");
    return new GroupSelector(named(section.get("only")), named(section.get("except")));
  }

  Optional<Group> lookUp(String name) {
    return Optional.ofNullable(byName.get(name.toLowerCase(Locale.ROOT)));
  }

  private Group find(String name) {
    Group group = lookUp(name).orElse(null);
    if (group == null && IpAddress.parse(name.replaceFirst("/\\d+$", "")).isPresent()) {
      throw new IllegalArgumentException(
          "is an address; list it in a group's ips, and name that group");
    }
    if (group == null) {
      throw new IllegalArgumentException(
          "is not one of the groups; " + SpellingSuggestions.suggest(name, byName.keySet()));
    }
    return group;
  }
}
