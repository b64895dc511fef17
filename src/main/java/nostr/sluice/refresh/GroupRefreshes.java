package nostr.sluice.refresh;

import io.vertx.core.VertxOptions;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import nostr.sluice.config.Config;
import nostr.sluice.config.Route;
import nostr.sluice.config.source.GroupState;
import nostr.sluice.config.source.RefreshedGroup;
import nostr.sluice.limit.HeapBudget;
import nostr.sluice.policy.client.ConfiguredGroup;
import nostr.sluice.policy.client.ListedGroup;
import nostr.sluice.refresh.fetch.RefreshMemory;
import nostr.sluice.state.StateFolder;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The refreshes of all groups that fill themselves. For each config, call {@link #prepare} before
 * it is put in force, and {@link #start} after.
 */
public final class GroupRefreshes implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(GroupRefreshes.class);

  private final Supplier<Config> inForce;
  private final VertxOptions options;
  private final GroupUpdater.Shared shared;

  /** Groups that have left the config, and that open connections may still use. */
  private final List<RefreshedGroup> removed = new ArrayList<>();

  private Map<String, RefreshThread> running = Map.of();
  private Map<String, RefreshThread> prepared = Map.of();
  private @Nullable MemberFetchers fetchers;

  /**
   * @param onChange is called after a refresh has changed members, and must not block
   */
  public GroupRefreshes(
      Supplier<Config> inForce,
      @Nullable StateFolder state,
      VertxOptions options,
      Runnable onChange) {
    this.inForce = inForce;
    this.options = options;
    var memory =
        new RefreshMemory(() -> HeapBudget.forLists() - inForce.get().policy().listBytes());
    shared = new GroupUpdater.Shared(new SavedSnapshots(state), memory, onChange);
  }

  /** Gives each group the members that it has so far, or has saved. It fetches nothing. */
  public synchronized void prepare(Config config) {
    prepared = new LinkedHashMap<>();
    for (ConfiguredGroup group : config.policy().groups()) {
      if (group instanceof RefreshedGroup refreshed) {
        prepared.put(group.name(), threadFor(refreshed, config.routes()));
      }
    }
  }

  /** Starts the prepared refreshes, and stops all others. */
  public synchronized void start() {
    running.forEach(
        (name, thread) -> {
          if (!prepared.containsValue(thread)) {
            thread.stop();
          }
          if (!prepared.containsKey(name)) {
            removed.add(thread.group());
          }
        });
    running = prepared;
    running.values().forEach(RefreshThread::start);
  }

  /** Frees the members of the removed groups that none of these routes names. */
  public synchronized void freeUnused(List<Route> inUse) {
    for (RefreshedGroup group : List.copyOf(removed)) {
      if (inUse.stream()
          .flatMap(route -> route.policy().groups().stream())
          .noneMatch(
              used -> used instanceof RefreshedGroup other && other.sharesStateWith(group))) {
        group.setState(GroupState.notLoaded(new ListedGroup(group.name())));
        removed.remove(group);
      }
    }
  }

  @Override
  public synchronized void close() {
    running.values().forEach(RefreshThread::stop);
    if (fetchers != null) {
      fetchers.close();
    }
  }

  /** A group that has changed keeps its members until its new source has given others. */
  private RefreshThread threadFor(RefreshedGroup group, List<Route> routes) {
    if (fetchers == null) {
      fetchers = new MemberFetchers(options);
    }
    var updater = new GroupUpdater(group, fetchers.of(group.source(), routes), shared);
    RefreshThread earlier = running.get(group.name());
    if (earlier == null) {
      fillNew(group, updater);
      return new RefreshThread(group, updater);
    }
    group.shareStateOf(earlier.group());
    if (updater.hasSameSource(earlier.updater())) {
      if (group.source().equals(earlier.group().source())
          && group.period().equals(earlier.group().period())) {
        return earlier;
      }
      updater.continueFrom(earlier.updater());
    }
    return new RefreshThread(group, updater);
  }

  private void fillNew(RefreshedGroup group, GroupUpdater updater) {
    for (ConfiguredGroup earlier : inForce.get().policy().groups()) {
      if (earlier instanceof ListedGroup listed && listed.name().equals(group.name())) {
        var members = new ListedGroup(group.name());
        members.replaceMembers(listed);
        group.setState(GroupState.notLoaded(members));
      }
    }
    updater.restore();
    if (!group.isLoaded()) {
      LOG.info(
          "Group {} {} until its first load of {}",
          group.name(),
          group.state().members().describe(),
          group.source().describe());
    }
  }
}
