package nostr.sluice.policy.client;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The clients that a rule applies to: those in any of {@code only}, if it names any, and in none of
 * {@code except}.
 */
public record GroupSelector(List<Group> only, List<Group> except) {
  public boolean selects(Client client, @Nullable String author) {
    return (only.isEmpty() || Group.anyContains(only, client, author))
        && !Group.anyContains(except, client, author);
  }

  public Stream<Group> groups() {
    return Stream.concat(only.stream(), except.stream());
  }
}
