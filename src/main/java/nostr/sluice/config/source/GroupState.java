package nostr.sluice.config.source;

import java.time.Instant;
import nostr.sluice.policy.client.ListedGroup;
import org.jspecify.annotations.Nullable;

/**
 * The members of a {@link RefreshedGroup} at one moment, and how its refreshes go.
 *
 * @param loadedAt when a source last gave or confirmed these members; null before the first load
 * @param warning what is doubtful about these members
 * @param failure why the last refresh failed; null if it worked
 */
public record GroupState(
    ListedGroup members,
    @Nullable Instant loadedAt,
    @Nullable String warning,
    @Nullable String failure) {

  public static GroupState notLoaded(ListedGroup members) {
    return new GroupState(members, null, null, null);
  }

  public GroupState withFailure(String cause) {
    return new GroupState(members, loadedAt, warning, cause);
  }
}
