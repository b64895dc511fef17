package nostr.sluice.refresh.fetch;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Gets a group's members from one source. Its methods block, and end when the thread is
 * interrupted. The message of an {@link IOException} is for the operator, and holds no secret.
 */
public interface MemberFetcher {
  /** A hash of all the settings that decide who is a member. */
  String sourceId();

  /**
   * Throws if the result would be worse than the last one: partial, or suddenly empty.
   *
   * @param last the last complete result from this source, if there is one
   */
  Snapshot fetch(@Nullable Snapshot last, RefreshMemory.Allocation memory) throws IOException;

  /** A cheap look between two refreshes. True calls for the next refresh at once. */
  default boolean hasChangedSince(Snapshot last) throws IOException {
    return false;
  }
}
