package nostr.sluice.config.load;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.limit.OnFailure;
import nostr.sluice.nostr.KindSet;
import nostr.sluice.policy.Policy;
import nostr.sluice.policy.access.AccessControl;
import nostr.sluice.policy.access.Permission;
import nostr.sluice.policy.cap.Caps;
import nostr.sluice.policy.client.BuiltInGroup;
import nostr.sluice.policy.client.Group;
import nostr.sluice.policy.rule.RuleSet;

/** Reads a route's policy: its access lists and its caps, beside its rules. */
record PolicyReader(GroupsByName groups, RuleReader rules) {
  Policy read(String name, Section route, RuleSet ruleSet, Optional<Group> allowedKeys) {
    OnFailure onRedisFailure = requireNonNullElse(rules.onRedisFailure(), OnFailure.LOCAL);
    return new Policy(
        name,
        access(route, allowedKeys),
        Caps.read(new CapsReader(route.get("caps").section(), Map.of(), groups, onRedisFailure)),
        ruleSet,
        rules.shadow());
  }

  private AccessControl access(Section route, Optional<Group> allowedKeys) {
    Setting block = route.get("block");
    List<Group> blocked = groups.named(block, true);
    if (blocked.contains(BuiltInGroup.ANONYMOUS)) {
      block.problem("turns every client away before it can authenticate; use readers and writers");
    }
    List<Permission> permissions =
        Stream.concat(
                permission(Permission.Right.READ, route.get("readers")),
                permission(Permission.Right.WRITE, route.get("writers")))
            .map(permission -> allowedKeys.map(permission::alsoFor).orElse(permission))
            .toList();
    if (permissions.isEmpty()) {
      route.get("access_control").forbid("has no effect without readers or writers");
    }
    Section note = route.get("access_control").section();
    return new AccessControl(
        blocked,
        permissions,
        note.get("description").text(),
        note.get("info_url").as(PolicyReader::url));
  }

  /** A list of groups, or a section that also says which kinds are restricted to them. */
  private Stream<Permission> permission(Permission.Right right, Setting setting) {
    boolean writes = right == Permission.Right.WRITE;
    if (setting.isBlank()) {
      setting.problem("has no value; name the groups, or leave it out to let everyone");
    }
    if (!setting.isSection()) {
      return setting.isSet()
          ? Stream.of(new Permission(right, groups.named(setting, writes), KindSet.ALL))
          : Stream.empty();
    }
    Section section = setting.section();
    if (!section.get("groups").isSet()) {
      section.get("groups").require("name the groups, or write [] for nobody");
    }
    return Stream.of(
        new Permission(
            right, groups.named(section.get("groups"), writes), KindsReader.read(section)));
  }

  private static String url(String text) {
    if (!text.matches("(?i)https?://\\S+")) {
      throw new IllegalArgumentException("is not a web page; try https://example.com/join");
    }
    return text;
  }
}
