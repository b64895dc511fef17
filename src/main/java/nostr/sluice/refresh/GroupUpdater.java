package nostr.sluice.refresh;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import nostr.sluice.config.source.GroupState;
import nostr.sluice.config.source.RefreshedGroup;
import nostr.sluice.policy.client.ListedGroup;
import nostr.sluice.refresh.fetch.MemberFetcher;
import nostr.sluice.refresh.fetch.RefreshMemory;
import nostr.sluice.refresh.fetch.Snapshot;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Puts what one source gives in force in its group, saves it, and logs what changes. */
final class GroupUpdater {
  private static final Logger LOG = LoggerFactory.getLogger(GroupUpdater.class);

  /** Unchanged members are saved again this often, so that their age is right after a restart. */
  private static final Duration SAVE_PERIOD = Duration.ofMinutes(5);

  /**
   * What the updaters of all groups share.
   *
   * @param onChange is called after a group's members have changed, and must not block
   */
  record Shared(SavedSnapshots saved, RefreshMemory memory, Runnable onChange) {}

  private final RefreshedGroup group;
  private final MemberFetcher fetcher;
  private final Shared shared;
  private volatile @Nullable Snapshot lastComplete;
  private Instant saveDue = Instant.MIN;
  private boolean stopped;

  GroupUpdater(RefreshedGroup group, MemberFetcher fetcher, Shared shared) {
    this.group = group;
    this.fetcher = fetcher;
    this.shared = shared;
  }

  boolean hasSameSource(GroupUpdater other) {
    return fetcher.sourceId().equals(other.fetcher.sourceId());
  }

  /** Goes on from what an updater with the same source has fetched. */
  void continueFrom(GroupUpdater earlier) {
    lastComplete = earlier.lastComplete;
  }

  /** Puts the saved members in force, if there are any. */
  void restore() {
    try (RefreshMemory.Allocation memory = shared.memory().allocate()) {
      Snapshot saved =
          shared.saved().load(group.name(), fetcher.sourceId(), memory.available()).orElse(null);
      if (saved != null) {
        lastComplete = saved;
        group.setState(new GroupState(saved.members(), saved.time(), saved.warning(), null));
        LOG.info(
            "Group {} {}, saved at {}", group.name(), saved.members().describe(), saved.time());
      }
    }
  }

  /** Fetches the members once. False if that failed, or gave only a part of them. */
  boolean refresh() {
    try (RefreshMemory.Allocation memory = shared.memory().allocate()) {
      return accept(fetcher.fetch(lastComplete, memory));
    } catch (IOException e) {
      fail(String.valueOf(e.getMessage()));
    } catch (RuntimeException e) {
      LOG.debug("Group {} met an unexpected error", group.name(), e);
      fail("an unexpected " + e.getClass().getName() + "; the debug log has more");
    }
    return false;
  }

  /** A source that cannot be asked is left for the next refresh to report. */
  boolean sourceHasChanged() {
    Snapshot last = lastComplete;
    try {
      return last != null && fetcher.hasChangedSince(last);
    } catch (IOException | RuntimeException e) {
      LOG.debug("Group {} cannot look for changes: {}", group.name(), e.toString());
      return false;
    }
  }

  /** After this, a fetch that is still running changes nothing. */
  synchronized void stop() {
    stopped = true;
  }

  /** Saves first, so that no crash can bring back members that clients have seen replaced. */
  private synchronized boolean accept(Snapshot snapshot) {
    if (stopped) {
      return false;
    }
    GroupState before = group.state();
    ListedGroup members = snapshot.members();
    if (snapshot.incomplete() != null && members.keyCount() < before.members().keyCount()) {
      fail(snapshot.incomplete());
      return false;
    }
    boolean changed = !members.hasSameMembers(before.members());
    String failure =
        snapshot.incomplete() == null
            ? remember(snapshot, changed)
            : "members may be missing from " + snapshot.incomplete();
    group.setState(new GroupState(members, snapshot.time(), snapshot.warning(), failure));
    if (changed) {
      shared.onChange().run();
    }
    if (changed || before.loadedAt() == null || (before.failure() != null && failure == null)) {
      LOG.info("Group {} is refreshed, and {}", group.name(), members.describe());
    }
    if (snapshot.warning() != null && !snapshot.warning().equals(before.warning())) {
      LOG.warn("Group {} {}", group.name(), snapshot.warning());
    }
    if (failure != null && !failure.equals(before.failure())) {
      LOG.warn("Group {} is in force, but {}", group.name(), failure);
    }
    return failure == null;
  }

  /** Returns why the snapshot could not be saved, or null. */
  private @Nullable String remember(Snapshot snapshot, boolean membersChanged) {
    Snapshot last = lastComplete;
    lastComplete = snapshot;
    if (membersChanged || last == null || !last.versions().equals(snapshot.versions())) {
      saveDue = Instant.MIN;
    }
    try {
      if (snapshot.time().isAfter(saveDue)) {
        shared.saved().save(group.name(), fetcher.sourceId(), snapshot);
        saveDue = snapshot.time().plus(SAVE_PERIOD);
      }
      return null;
    } catch (IOException e) {
      return "its members cannot be saved in the state_dir: " + e;
    }
  }

  private synchronized void fail(String cause) {
    GroupState before = group.state();
    if (stopped || Thread.currentThread().isInterrupted() || cause.equals(before.failure())) {
      return;
    }
    group.setState(before.withFailure(cause));
    LOG.warn(
        "Group {} failed to {}, still {}, and will try again: {}",
        group.name(),
        before.loadedAt() == null ? "load" : "refresh",
        before.members().describe(),
        cause);
  }
}
