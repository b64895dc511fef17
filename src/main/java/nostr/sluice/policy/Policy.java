package nostr.sluice.policy;

import java.util.List;
import java.util.stream.Stream;
import nostr.sluice.policy.access.AccessControl;
import nostr.sluice.policy.cap.Caps;
import nostr.sluice.policy.cap.MessageBytesCap;
import nostr.sluice.policy.client.BuiltInGroup;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.client.Group;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.rule.RuleSet;

/**
 * The access lists, caps and rules of one route.
 *
 * @param groups those that its access lists, caps and rules name
 */
public record Policy(
    String route,
    AccessControl access,
    Caps caps,
    RuleSet rules,
    ShadowMode shadow,
    List<Group> groups) {
  public Policy(String route, AccessControl access, Caps caps, RuleSet rules, ShadowMode shadow) {
    this(route, access, caps, rules, shadow, groupsIn(access, caps, rules));
  }

  private static List<Group> groupsIn(AccessControl access, Caps caps, RuleSet rules) {
    Stream<Group> ofRules = rules.all().stream().flatMap(rule -> rule.selector().groups());
    return Stream.of(access.groups(), caps.groups(), ofRules)
        .flatMap(groups -> groups)
        .distinct()
        .toList();
  }

  /** Whether its caps and its plugin only count what they would refuse. */
  public boolean isDryRun() {
    return shadow == ShadowMode.ALL;
  }

  public int maxMessageBytes(Client client) {
    return caps.find(MessageBytesCap.class, client).orElse(MessageBytesCap.DEFAULT).max();
  }

  /** The size at which a message ends its connection. Memory needs a bound in a dry run too. */
  public int maxBytesRead(Client client) {
    return Math.max(maxMessageBytes(client), isDryRun() ? MessageBytesCap.DEFAULT.max() : 0);
  }

  /** Whether it can make a difference which key a client has proved. */
  public boolean dependsOnAuth() {
    return groups.stream().anyMatch(group -> group instanceof BuiltInGroup || group.mayHaveKeys())
        || rules.all().stream().anyMatch(Rule::needsAuthentication);
  }
}
