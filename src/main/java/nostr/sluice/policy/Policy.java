package nostr.sluice.policy;

import java.util.List;
import java.util.stream.Stream;
import nostr.sluice.policy.access.AccessControl;
import nostr.sluice.policy.cap.Caps;
import nostr.sluice.policy.client.BuiltInGroup;
import nostr.sluice.policy.client.Group;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.rule.RuleSet;

/**
 * The access lists, caps and rules of one route.
 *
 * @param groups those that its access lists and rules name
 */
public record Policy(
    String route,
    AccessControl access,
    Caps caps,
    RuleSet rules,
    ShadowMode shadow,
    List<Group> groups) {
  public Policy(String route, AccessControl access, Caps caps, RuleSet rules, ShadowMode shadow) {
    this(route, access, caps, rules, shadow, groupsIn(access, rules));
  }

  private static List<Group> groupsIn(AccessControl access, RuleSet rules) {
    Stream<Group> ofRules = rules.all().stream().flatMap(rule -> rule.selector().groups());
    return Stream.concat(access.groups(), ofRules).distinct().toList();
  }

  /** Whether its caps and its plugin only count what they would refuse. */
  public boolean isDryRun() {
    return shadow == ShadowMode.ALL;
  }

  /** Whether it can make a difference which key a client has proved. */
  public boolean dependsOnAuth() {
    return groups.stream().anyMatch(group -> group instanceof BuiltInGroup || group.mayHaveKeys())
        || rules.all().stream().anyMatch(Rule::needsAuthentication);
  }
}
