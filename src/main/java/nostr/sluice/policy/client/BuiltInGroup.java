package nostr.sluice.policy.client;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The two groups that need no definition. Every client is in one of them. */
public record BuiltInGroup(String name, boolean authenticated) implements Group {
  public static final Group ANONYMOUS = new BuiltInGroup("anonymous", false);
  public static final Group AUTHENTICATED = new BuiltInGroup("authenticated", true);
  public static final List<Group> ALL = List.of(ANONYMOUS, AUTHENTICATED);

  @Override
  public boolean contains(Client client, @Nullable String author) {
    return client.isAuthenticated() == authenticated;
  }

  @Override
  public boolean mayHaveKeys() {
    return authenticated;
  }
}
