package nostr.sluice.config.load;

import static nostr.sluice.config.bind.ValueTypes.GROUP_NAMES;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.definition.Definition;
import nostr.sluice.config.definition.SectionDefinition;
import nostr.sluice.config.error.SpellingSuggestions;
import nostr.sluice.config.file.LoadMemoryBudget;
import nostr.sluice.limit.WordList;
import nostr.sluice.net.IpAddress;
import nostr.sluice.policy.client.BuiltInGroup;
import nostr.sluice.policy.client.ConfiguredGroup;
import nostr.sluice.policy.client.EventGroup;
import nostr.sluice.policy.client.Group;
import nostr.sluice.policy.client.GroupSelector;
import nostr.sluice.policy.client.ListedGroup;

/** The {@code groups} section, and the names by which other settings refer to it. */
final class GroupsByName {
  /** The settings that choose among groups, in a rule or in a cap's entry. */
  static final SectionDefinition SELECTOR = new SectionDefinition();

  static final Definition<String> ONLY =
      SELECTOR.optional("only", GROUP_NAMES, "Applies only to these groups. Default: everyone.");
  static final Definition<String> EXCEPT =
      SELECTOR.optional("except", GROUP_NAMES, "Does not apply to these groups.");

  /** An estimate, without the members. */
  private static final int GROUP_BYTES = 2 << 10;

  private final Map<String, Group> byName = new LinkedHashMap<>();
  private final List<ConfiguredGroup> defined = new ArrayList<>();
  private final Map<Group, Setting> unnamedEventGroups = new LinkedHashMap<>();

  /** Each group is made by the one reader that finds its settings in it. */
  GroupsByName(Setting section, List<GroupReader> readers, LoadMemoryBudget budget) {
    Section groups = section.section();
    BuiltInGroup.ALL.forEach(group -> byName.put(group.name(), group));
    for (String name : groups.keys()) {
      Setting setting = groups.named(name);
      budget.spendOnConfig(GROUP_BYTES);
      if (budget.leftForConfig() < 0) {
        section.problem(LoadMemoryBudget.CONFIG_TOO_LARGE);
        break;
      }
      ConfiguredGroup group = read(name, setting, readers);
      defined.add(group);
      if (group instanceof EventGroup) {
        unnamedEventGroups.put(group, setting);
      }
      if (byName.putIfAbsent(name.toLowerCase(Locale.ROOT), group) != null) {
        setting.problem("is the name of another group; choose a new one");
      }
    }
    budget.warning().ifPresent(section::warning);
  }

  List<ConfiguredGroup> defined() {
    return List.copyOf(defined);
  }

  /** To be called once all other settings are read. */
  void warnOfUnnamedEventGroups() {
    unnamedEventGroups
        .values()
        .forEach(
            group ->
                group.warning(
                    "has no effect until a route names it, in block, writers, only or except"));
  }

  /** For a setting that is about clients. */
  List<Group> named(Setting names) {
    return named(names, false);
  }

  /** A group of events may be named only in a setting that {@code seesEvents}. */
  List<Group> named(Setting names, boolean seesEvents) {
    return names.each(
        name -> {
          Group group = find(name, seesEvents);
          unnamedEventGroups.remove(group);
          if (group instanceof EventGroup && !seesEvents) {
            throw new IllegalArgumentException(
                "is a group of events, and has no clients; use it in block, writers, or a rule or cap on events");
          }
          return group;
        });
  }

  /** Reads {@code only} and {@code except}, in any section that has them. */
  GroupSelector selector(Section section, boolean seesEvents) {
    section.get(ONLY).forbidEmptyList("matches no client; leave it out for all");
    return new GroupSelector(
        named(section.get(ONLY), seesEvents), named(section.get(EXCEPT), seesEvents));
  }

  Optional<Group> lookUp(String name) {
    return Optional.ofNullable(byName.get(name.toLowerCase(Locale.ROOT)));
  }

  /** A group without settings is empty. */
  private static ConfiguredGroup read(String name, Setting setting, List<GroupReader> readers) {
    Section section = setting.section();
    List<ConfiguredGroup> found =
        readers.stream().flatMap(reader -> reader.read(name, section).stream()).toList();
    if (found.size() > 1) {
      setting.problem(
          "has %s, which mixes sources of members; make a group for each source, and name them all"
                  .formatted(WordList.and(section.keys().stream()))
              + " where you use this one");
    }
    return found.isEmpty() ? new ListedGroup(name) : found.get(0);
  }

  private Group find(String name, boolean seesEvents) {
    Group group = lookUp(name).orElse(null);
    if (group == null && IpAddress.parse(name.replaceFirst("/\\d+$", "")).isPresent()) {
      throw new IllegalArgumentException(
          "is an address; list it in a group's ips, and name that group");
    }
    if (group == null
        && seesEvents
        && name.contains(" ")
        && SpellingSuggestions.nearest(name, byName.keySet()).isEmpty()) {
      throw new IllegalArgumentException(
          "is not one of the groups; if it is a phrase, list it in a group's phrases, and name that group");
    }
    if (group == null) {
      throw new IllegalArgumentException(
          "is not one of the groups; " + SpellingSuggestions.suggest(name, byName.keySet()));
    }
    return group;
  }
}
