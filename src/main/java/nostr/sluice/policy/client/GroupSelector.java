package nostr.sluice.policy.client;

import java.util.List;
import java.util.stream.Stream;
import nostr.sluice.nostr.ClientMessage;
import org.jspecify.annotations.Nullable;

/**
 * The clients that a rule, or an entry of a cap, applies to: those in any of {@code only}, if it
 * names any, and in none of {@code except}.
 */
public record GroupSelector(List<Group> only, List<Group> except) {
  public static final GroupSelector ALL = new GroupSelector(List.of(), List.of());

  public boolean selects(Client client, @Nullable String author) {
    return selects(client, author, null);
  }

  public boolean selects(
      Client client, @Nullable String author, ClientMessage.@Nullable WithEvent event) {
    boolean included =
        only.isEmpty()
            || Group.anyContains(only, client, author)
            || (event != null && Group.anyOfEvents(only, group -> group.mayContain(event)));
    return included
        && !Group.anyContains(except, client, author)
        && !(event != null && Group.anyOfEvents(except, group -> group.contains(event)));
  }

  /** The words to put after what it selects for. Empty for all clients. */
  public String describe() {
    return (only.isEmpty() ? "" : ", only for " + Group.describe(only))
        + (except.isEmpty() ? "" : ", not for " + Group.describe(except));
  }

  public Stream<Group> groups() {
    return Stream.concat(only.stream(), except.stream());
  }
}
