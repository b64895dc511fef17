package nostr.sluice.config.load;

import static nostr.sluice.config.load.CounterKeyReader.PER;
import static nostr.sluice.config.load.CounterKeyReader.SHARE;
import static nostr.sluice.config.load.LimitReader.ALGORITHM;
import static nostr.sluice.config.load.LimitReader.BURST;
import static nostr.sluice.config.load.LimitReader.HALF_LIFE;
import static nostr.sluice.config.load.RuleDefinitions.ACTION;
import static nostr.sluice.config.load.RuleDefinitions.COST;
import static nostr.sluice.config.load.RuleDefinitions.ENABLED;
import static nostr.sluice.config.load.RuleDefinitions.MAX_DELAY;
import static nostr.sluice.config.load.RuleDefinitions.NAME;
import static nostr.sluice.config.load.RuleDefinitions.REPEATS;
import static nostr.sluice.config.load.RuleDefinitions.TYPE;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import nostr.sluice.config.RuleOrigins;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.bind.ValueParsers;
import nostr.sluice.config.definition.Definition;
import nostr.sluice.config.error.SpellingSuggestions;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.rule.RuleSet;

/** Reads a route's {@code presets} and {@code limits}, and merges them by the rules' names. */
record RuleListReader(RuleReader rules, Presets presets) {
  /** The rules that are in force, the presets' first, and where each came from. */
  record Result(RuleSet rules, RuleOrigins origins) {}

  private record Written(Section settings, String origin) {}

  Result read(Section route) {
    Setting limits = route.get(RouteDefinitions.LIMITS);
    if (limits.isBlank()) {
      limits.problem(
          "has no value; write [] for no limits, or leave it out for the default limits");
    }
    List<String> inUse = Presets.of(route);
    var written = new ArrayList<Written>();
    for (String preset : inUse) {
      presets
          .rulesOf(preset)
          .forEach(item -> written.add(new Written(item.section(), "preset " + preset)));
    }
    List<String> presetNames = written.stream().map(rule -> nameOf(rule.settings)).toList();
    var names = new HashSet<String>();
    for (Setting item : limits.items()) {
      Section own = item.section();

      own.get(NAME).as(text -> ValueParsers.uniqueName(text, names));
      int index = presetNames.indexOf(nameOf(own));
      if (index >= 0) {
        written.set(index, changed(written.get(index), item));
      } else if (isIncomplete(own)) {
        own.ignoreKeys();
        item.problem("has no type and no per; " + remedy(nameOf(own), presetNames));
      } else {
        written.add(new Written(own, item.location().toString()));
      }
    }
    return read(written, inUse, route);
  }

  private Result read(List<Written> written, List<String> inUse, Section route) {
    var inForce = new ArrayList<Rule>();
    var origins = new LinkedHashMap<String, String>();
    for (Written each : written) {
      Optional<Rule> rule = rules.read(nameOf(each.settings), each.settings);
      if (each.settings.value(ENABLED)) {
        rule.ifPresent(inForce::add);
        rule.ifPresent(it -> RuleWarnings.ofFollowLists(it, each.settings, route));
      }
      origins.put(nameOf(each.settings), each.origin);
    }
    RuleWarnings.ofEscapes(inForce, route.get(RouteDefinitions.LIMITS));
    return new Result(new RuleSet(List.copyOf(inForce)), new RuleOrigins(inUse, origins));
  }

  /** A preset's setting is dropped only if it could not stand beside the new ones. */
  private static Written changed(Written preset, Setting item) {
    Section own = item.section();
    var dropped = new ArrayList<Definition<?>>();
    if (own.get(HALF_LIFE).isSet()
        || differs(own.get(COST), preset.settings.get(COST).text().orElse("messages"))
        || differs(own.get(ALGORITHM), "ewma")) {
      dropped.add(BURST);
    }
    if (differs(own.get(ALGORITHM), "ewma")) {
      dropped.add(SHARE);
    }
    if (differs(own.get(COST), "authors")) {
      dropped.add(REPEATS);
    }
    if (differs(own.get(ACTION), "delay")) {
      dropped.add(MAX_DELAY);
    }
    return new Written(
        own.over(preset.settings, dropped), preset.origin + ", changed at " + item.location());
  }

  private static boolean differs(Setting setting, String word) {
    return setting.text().filter(text -> !text.equalsIgnoreCase(word)).isPresent();
  }

  private static boolean isIncomplete(Section rule) {
    return rule.get(NAME).isSet() && !rule.get(TYPE).isSet() && !rule.get(PER).isSet();
  }

  private String remedy(String name, List<String> presetNames) {
    Optional<String> preset = presets.withRule(name);
    if (preset.isPresent()) {
      return "give both, or add presets: [%s] to change that preset's rule".formatted(preset.get());
    }
    return presetNames.isEmpty()
        ? "give both, or add presets: [default] to change one of the default limits"
        : "give both, or name a preset's rule: " + SpellingSuggestions.suggest(name, presetNames);
  }

  private static String nameOf(Section rule) {
    return rule.find(NAME).orElse("");
  }
}
