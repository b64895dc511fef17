package nostr.sluice.refresh.fetch;

import java.time.Instant;
import java.util.Map;
import nostr.sluice.policy.client.ListedGroup;
import org.jspecify.annotations.Nullable;

/**
 * What one fetch found.
 *
 * @param versions what the next fetch needs to tell what has changed, such as an ETag
 * @param warning what is doubtful about the members, in words that follow the group's name
 * @param incomplete why members may be missing; null if none is
 */
public record Snapshot(
    ListedGroup members,
    Instant time,
    Map<String, String> versions,
    @Nullable String warning,
    @Nullable String incomplete) {

  /** The same members, which the source has just confirmed. */
  public Snapshot confirmed() {
    return new Snapshot(members, Instant.now(), versions, warning, incomplete);
  }
}
