package nostr.sluice.policy.client;

import java.util.List;
import nostr.sluice.limit.WordList;
import nostr.sluice.nostr.ClientMessage;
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

  /** Whether any has the client, the author, or the event that is being sent, if one is. */
  static boolean anyContains(
      List<Group> groups,
      Client client,
      @Nullable String author,
      ClientMessage.@Nullable WithEvent event) {
    return anyContains(groups, client, author) || (event != null && anyContains(groups, event));
  }

  static boolean anyContains(List<Group> groups, ClientMessage.WithEvent event) {
    for (Group group : groups) {
      if (group instanceof EventGroup events && events.contains(event)) {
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
