package nostr.sluice.config.load;

import static java.util.stream.Collectors.toSet;

import java.util.List;
import java.util.Set;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.policy.request.RequestType;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.rule.RuleAction;

/** Warns of rules that are valid, and that count less or more than they seem to. */
final class RuleWarnings {
  private static final int FOLLOW_LIST = 3;

  private RuleWarnings() {}

  /** Rules that a client can escape, since no other rule of the route covers the gap. */
  static void ofEscapes(List<Rule> inForce, Setting limits) {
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
  }

  /** A follow list has a {@code p} tag for each key in it, though it is sent to none of them. */
  static void ofFollowLists(Rule rule, Section settings, Section route) {
    if (rule.per().stream().anyMatch(key -> key.name().equals("tag.p"))
        && !KindsReader.namesKinds(settings)
        && rule.kinds().contains(FOLLOW_LIST)
        && KindsReader.read(route.get(PolicyReader.CAPS).section()).contains(FOLLOW_LIST)) {
      settings
          .get(CounterKeyReader.PER)
          .warning(
              "tag.p without kinds also counts follow lists, which name many keys, so the rule may refuse them; add kinds, such as [1, 4, 1059]");
    }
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
