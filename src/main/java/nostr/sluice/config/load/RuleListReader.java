package nostr.sluice.config.load;

import static java.util.stream.Collectors.toSet;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import nostr.sluice.config.RuleOrigins;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.bind.ValueParsers;
import nostr.sluice.config.error.SpellingSuggestions;
import nostr.sluice.policy.request.RequestType;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.rule.RuleAction;
import nostr.sluice.policy.rule.RuleSet;

/** Reads a route's {@code presets} and {@code limits}, and merges them by the rules' names. */
record RuleListReader(RuleReader rules, Presets presets) {
  /** The rules that are in force, the presets' first, and where each came from. */
  record Result(RuleSet rules, RuleOrigins origins) {}

  private record Written(Section settings, String origin) {}

  Result read(Section route) {
    Setting limits = route.get("limits");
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
      own.get("name").require("refusals and metrics show it");
      own.get("name").as(text -> ValueParsers.uniqueName(text, names));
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
    return read(written, inUse, limits);
  }

  private Result read(List<Written> written, List<String> inUse, Setting limits) {
    var inForce = new ArrayList<Rule>();
    var origins = new LinkedHashMap<String, String>();
    for (Written each : written) {
      Optional<Rule> rule = rules.read(nameOf(each.settings), each.settings);
      if (each.settings.get("enabled").asBoolean().orElse(true)) {
        rule.ifPresent(inForce::add);
      }
      origins.put(nameOf(each.settings), each.origin);
    }
    for (Rule rule : inForce) {
      if (rule.needsAuthentication() && !hasKeylessRule(rule, inForce)) {
        limits.warning(
            ("rule %s counts per pubkey, which a client escapes by not authenticating, or with a"
                    + " new key; add a rule per ip for the same type")
                .formatted(rule.name()));
      }
      if (rule.age().max().isPresent() && !hasRuleForOldEvents(rule, inForce)) {
        limits.warning(
            "rule %s has a max_age, which a client escapes by backdating; add a rule with min_age"
                .formatted(rule.name()));
      }
    }
    return new Result(new RuleSet(List.copyOf(inForce)), new RuleOrigins(inUse, origins));
  }

  /** A preset's setting is dropped only if it could not stand beside the new ones. */
  private static Written changed(Written preset, Setting item) {
    Section own = item.section();
    var dropped = new HashSet<String>();
    if (own.get("half_life").isSet()
        || own.get("cost").isSet()
        || differs(own.get("algorithm"), "ewma")) {
      dropped.add("burst");
    }
    if (differs(own.get("algorithm"), "ewma")) {
      dropped.add("share");
    }
    if (differs(own.get("cost"), "authors")) {
      dropped.add("repeats");
    }
    if (differs(own.get("action"), "delay")) {
      dropped.add("max_delay");
    }
    return new Written(
        own.over(preset.settings, dropped), preset.origin + ", changed at " + item.location());
  }

  private static boolean differs(Setting setting, String word) {
    return setting.text().filter(text -> !text.equalsIgnoreCase(word)).isPresent();
  }

  private static boolean isIncomplete(Section rule) {
    return rule.get("name").isSet() && !rule.get("type").isSet() && !rule.get("per").isSet();
  }

  private static String remedy(String name, List<String> presetNames) {
    return presetNames.isEmpty()
        ? "give both, or add presets: [default] to change one of the default limits"
        : "give both, or name a preset's rule: " + SpellingSuggestions.suggest(name, presetNames);
  }

  private static String nameOf(Section rule) {
    return rule.get("name").text().orElse("");
  }

  private static boolean hasRuleForOldEvents(Rule rule, List<Rule> rules) {
    return rules.stream()
        .filter(other -> other.types().contains(RequestType.EVENT) && other.age().max().isEmpty())
        .anyMatch(other -> rule.kinds().overlaps(other.kinds()));
  }

  /** Whether each of a rule's types also has a rule that needs no key. */
  private static boolean hasKeylessRule(Rule rule, List<Rule> rules) {
    Set<RequestType> covered =
        rules.stream()
            .filter(other -> !other.needsAuthentication() && !other.chargesOnlyVerified())
            .filter(
                other -> other.action() != RuleAction.SHADOW || rule.action() == RuleAction.SHADOW)
            .filter(other -> rule.kinds().overlaps(other.kinds()))
            .flatMap(other -> other.types().stream())
            .collect(toSet());
    return covered.containsAll(rule.types())
        || (covered.contains(RequestType.MESSAGE) && !rule.types().contains(RequestType.DOWNLOAD));
  }
}
