package nostr.sluice.config.load;

import static java.util.Objects.requireNonNullElse;
import static nostr.sluice.config.bind.ValueTypes.GROUP_NAMES;
import static nostr.sluice.config.bind.ValueTypes.TEXT;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.bind.ValueTypes;
import nostr.sluice.config.definition.Definition;
import nostr.sluice.config.definition.SectionDefinition;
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
  private static final SectionDefinition PERMISSION =
      new SectionDefinition().including(KindsReader.SECTION);
  private static final Definition<String> GROUPS =
      PERMISSION.optional(
          "groups",
          GROUP_NAMES,
          "The groups that may; [] is nobody. Kinds that this section does not name stay open to everyone. Required.");

  private static final SectionDefinition NOTE = new SectionDefinition();
  private static final Definition<String> DESCRIPTION =
      NOTE.optional("description", TEXT, "Who may use the relay, in your words.");
  private static final Definition<String> INFO_URL =
      NOTE.optional(
          "info_url",
          ValueTypes.url(PolicyReader::url, "http", "https"),
          "A web page that says how to get in.");

  /** These stand in a route. */
  static final SectionDefinition SECTION = new SectionDefinition();

  private static final Definition<String> BLOCK =
      SECTION.optional("block", GROUP_NAMES, "The groups that are refused.");
  private static final Definition<String> READERS =
      SECTION.optional(
          "readers",
          GROUP_NAMES.or(PERMISSION),
          "The groups that may read: a list, or a section with groups and kinds. Default: everyone.");
  private static final Definition<String> WRITERS =
      SECTION.optional(
          "writers",
          GROUP_NAMES.or(PERMISSION),
          "The groups that may write: a list, or a section with groups and kinds. Default: everyone.");
  private static final Definition<?> ACCESS_CONTROL =
      SECTION.section(
          "access_control", NOTE, "What the NIP-11 document tells others about getting in.");
  static final Definition<?> CAPS =
      SECTION.section(
          "caps", CapDefinitions.section(), "Limits on sizes, and on what is open at one time.");

  Policy read(String name, Section route, RuleSet ruleSet, Optional<Group> allowedKeys) {
    OnFailure onRedisFailure = requireNonNullElse(rules.onRedisFailure(), OnFailure.LOCAL);
    return new Policy(
        name,
        access(route, allowedKeys),
        Caps.read(new CapsReader(route.get(CAPS).section(), Map.of(), groups, onRedisFailure)),
        ruleSet,
        rules.shadow());
  }

  private AccessControl access(Section route, Optional<Group> allowedKeys) {
    Setting block = route.get(BLOCK);
    List<Group> blocked = groups.named(block, true);
    if (blocked.contains(BuiltInGroup.ANONYMOUS)) {
      block.problem("turns every client away before it can authenticate; use readers and writers");
    }
    List<Permission> permissions =
        Stream.concat(
                permission(Permission.Right.READ, route.get(READERS)),
                permission(Permission.Right.WRITE, route.get(WRITERS)))
            .map(permission -> allowedKeys.map(permission::alsoFor).orElse(permission))
            .toList();
    if (permissions.isEmpty()) {
      route.get(ACCESS_CONTROL).forbid("has no effect without readers or writers");
    }
    Section note = route.get(ACCESS_CONTROL).section();
    return new AccessControl(blocked, permissions, note.find(DESCRIPTION), note.find(INFO_URL));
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
    if (!section.get(GROUPS).isSet()) {
      section.get(GROUPS).require("name the groups, or write [] for nobody");
    }
    return Stream.of(
        new Permission(
            right, groups.named(section.get(GROUPS), writes), KindsReader.read(section)));
  }

  private static String url(String text) {
    if (!text.matches("(?i)https?://\\S+")) {
      throw new IllegalArgumentException("is not a web page; try https://example.com/join");
    }
    return text;
  }
}
