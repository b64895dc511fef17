package nostr.sluice.replay.judge;

import static java.util.Comparator.comparing;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import nostr.sluice.policy.access.AccessControl;
import nostr.sluice.policy.access.Permission;
import nostr.sluice.policy.client.EventGroup;
import nostr.sluice.policy.client.Group;
import nostr.sluice.policy.client.ListedGroup;
import nostr.sluice.replay.report.CheckLabel;

/** Keeps the part of {@code block} and {@code writers} that an export can show, and lists all. */
record AccessSelection(CheckList checks) {
  private static final String BLOCK = "block";

  AccessControl select(AccessControl access) {
    var blocked = new ArrayList<Group>();
    // The engine looks at keys before it looks at content.
    access.blocked().stream()
        .sorted(comparing(EventGroup.class::isInstance))
        .forEachOrdered(group -> selectBlocked(group).ifPresent(blocked::add));
    var permissions = new ArrayList<Permission>();
    access.permissions().forEach(each -> selectPermission(each).ifPresent(permissions::add));
    return accessOf(blocked, permissions);
  }

  /** A blocked key is refused from any address, so the keys of a mixed list can be judged. */
  private Optional<Group> selectBlocked(Group group) {
    Optional<String> gap = ExportGaps.of(group);
    Optional<ListedGroup> keys = ExportGaps.listOf(group).filter(ListedGroup::mayHaveKeys);
    if (gap.isPresent() && keys.isEmpty()) {
      checks.leaveOut(BLOCK, group.name(), gap.get());
      return Optional.empty();
    }
    Group judged = gap.isPresent() ? new KeysOnlyGroup(keys.orElseThrow()) : group;
    List<String> caveats =
        Stream.concat(
                gap.map(any -> "only its keys are judged, and not its addresses").stream(),
                ExportGaps.caveatsOf(Stream.of(group)))
            .toList();
    checks.addStateless(
        new CheckLabel(BLOCK, group.name(), "", false, caveats),
        accessOf(List.of(judged), List.of())::refusal);
    return Optional.of(judged);
  }

  private Optional<Permission> selectPermission(Permission permission) {
    boolean writes = permission.right() == Permission.Right.WRITE;
    String type = writes ? "writers" : "readers";
    List<Group> groups = permission.groups();
    String name = groups.isEmpty() ? "nobody" : Group.describe(groups);
    Optional<String> gap =
        writes ? ExportGaps.of(groups.stream()) : Optional.of(ExportGaps.ONLY_EVENTS);
    if (gap.isPresent()) {
      checks.leaveOut(type, name, gap.get());
      return Optional.empty();
    }
    checks.addStateless(
        new CheckLabel(type, name, "", false, ExportGaps.caveatsOf(groups.stream()).toList()),
        accessOf(List.of(), List.of(permission))::refusal);
    return Optional.of(permission);
  }

  private static AccessControl accessOf(List<Group> blocked, List<Permission> permissions) {
    return new AccessControl(blocked, permissions, Optional.empty(), Optional.empty());
  }
}
