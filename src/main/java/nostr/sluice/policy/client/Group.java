package nostr.sluice.policy.client;

import java.util.List;
import java.util.function.Predicate;
import nostr.sluice.limit.WordList;
import org.jspecify.annotations.Nullable;

/** A set of clients, or of events, that a rule or an access list can name. */
public sealed interface Group permits BuiltInGroup, ConfiguredGroup {
  String name();

  /** {@code author} is the signer of the event being sent, or null if no signer is to count. */
  boolean contains(Client client, @Nullable String author);

  /**
   * Whether a key can make a client a member. If false, the engine may skip the signature check, so
   * no key must then be a member.
   */
  boolean mayHaveKeys();

  static boolean anyContains(List<Group> groups, Client client, @Nullable String author) {
    for (Group group : groups) {
      if (group.contains(client, author)) {
        return true;
      }
    }
    return false;
  }

  /** Whether the test holds for any of them that is a group of events. */
  static boolean anyOfEvents(List<Group> groups, Predicate<EventGroup> test) {
    for (Group group : groups) {
      if (group instanceof EventGroup events && test.test(events)) {
        return true;
      }
    }
    return false;
  }

  /** Their names, as in "members and anonymous clients". */
  static String describe(List<Group> groups) {
    return WordList.and(
        groups.stream()
            .map(group -> group.name() + (group instanceof ConfiguredGroup ? "" : " clients")));
  }

  /** Whether an event's author can be a member of any of them. */
  static boolean anyListsKeys(List<Group> groups) {
    for (Group group : groups) {
      if (group instanceof ConfiguredGroup && group.mayHaveKeys()) {
        return true;
      }
    }
    return false;
  }
}
