package nostr.sluice.replay.judge;

import java.util.Optional;
import java.util.stream.Stream;
import nostr.sluice.config.source.RefreshedGroup;
import nostr.sluice.policy.client.BuiltInGroup;
import nostr.sluice.policy.client.Group;
import nostr.sluice.policy.client.ListedGroup;
import nostr.sluice.policy.key.CounterKey;

/** What an export does not show, each in words that follow "not judged, since". */
final class ExportGaps {
  static final String ONLY_EVENTS = "an export has no connections, reads or other messages";
  static final String NO_SENDER = "an export has no addresses or connections";
  static final String NO_AUTH = "an export does not show who had authenticated";
  static final String NO_ARRIVAL = "an export does not show how old an event was when it arrived";

  private ExportGaps() {}

  /** Empty if the key's value is in the event. */
  static Optional<String> of(CounterKey key) {
    if (key.needs() == CounterKey.Needs.AUTHENTICATION) {
      return Optional.of(NO_AUTH);
    }
    return switch (key.spentBy()) {
      case CLIENT, SUBNET -> Optional.of(NO_SENDER);
      case AUTHOR, ANYONE -> Optional.empty();
    };
  }

  /** Empty if the event alone says whether it is in each of the groups. */
  static Optional<String> of(Stream<Group> groups) {
    return groups.flatMap(group -> of(group).stream()).findFirst();
  }

  static Optional<String> of(Group group) {
    if (group instanceof BuiltInGroup) {
      return Optional.of(NO_AUTH);
    }
    if (group instanceof RefreshedGroup refreshed && !refreshed.isLoaded()) {
      return Optional.of("no members of the group " + group.name() + " are saved in a state_dir");
    }
    return listOf(group)
        .filter(list -> list.rangeCount() > 0)
        .map(list -> "the group " + group.name() + " lists addresses, and an export has none");
  }

  /** Empty for a group that is no list of keys and addresses, or whose list is not known. */
  static Optional<ListedGroup> listOf(Group group) {
    if (group instanceof RefreshedGroup refreshed && refreshed.isLoaded()) {
      return Optional.of(refreshed.state().members());
    }
    return group instanceof ListedGroup list ? Optional.of(list) : Optional.empty();
  }

  /** For those of the groups whose members change with time. */
  static Stream<String> caveatsOf(Stream<Group> groups) {
    return groups
        .distinct()
        .flatMap(
            group ->
                group instanceof RefreshedGroup refreshed
                    ? refreshed.loadedAt().stream()
                        .map(
                            time ->
                                "the members of %s are those saved at %s"
                                    .formatted(group.name(), time))
                    : Stream.empty());
  }
}
