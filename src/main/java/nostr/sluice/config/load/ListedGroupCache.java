package nostr.sluice.config.load;

import static java.util.stream.Collectors.toSet;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.WeakHashMap;
import nostr.sluice.config.Config;
import nostr.sluice.config.Route;
import nostr.sluice.config.list.ListReport;
import nostr.sluice.policy.client.ListedGroup;

/**
 * Remembers the groups of earlier loads, so that a reload can keep one that has not changed. It
 * also empties replaced groups, since an open connection may still refer to their config.
 */
final class ListedGroupCache {
  /**
   * What a group was made from.
   *
   * @param digest of its inline entries and its files
   * @param reports one for each file
   */
  record Source(String digest, List<ListReport> reports) {}

  private final Map<ListedGroup, Source> sources = new WeakHashMap<>();

  /** Each group that has been in force, with the names of its config's routes. */
  private final Map<ListedGroup, Set<String>> routesOf = new WeakHashMap<>();

  private List<ListedGroup> inForce = List.of();

  /** Frees what the config in force has replaced. Returns the heap that lists still take. */
  long prepareReload(Config config) {
    inForce =
        config.policy().groups().stream()
            .filter(ListedGroup.class::isInstance)
            .map(ListedGroup.class::cast)
            .toList();
    Set<String> routes = config.routes().stream().map(Route::name).collect(toSet());
    inForce.forEach(group -> routesOf.put(group, routes));
    long held = config.policy().listBytes();
    for (Map.Entry<ListedGroup, Set<String>> earlier : routesOf.entrySet()) {
      ListedGroup group = earlier.getKey();
      Optional<ListedGroup> successor = inForce(group.name());
      if (successor.isPresent()) {
        group.replaceMembers(successor.get());
      } else if (routes.containsAll(earlier.getValue())) {
        group.replaceMembers(new ListedGroup(group.name()));
      } else {
        // The open connections of a route that was removed may still use it.
        held += group.heapBytes();
      }
    }
    return held;
  }

  void endReload() {
    inForce = List.of();
  }

  Optional<ListedGroup> inForce(String name) {
    return inForce.stream().filter(group -> group.name().equals(name)).findFirst();
  }

  Optional<Source> sourceOf(ListedGroup group) {
    return Optional.ofNullable(sources.get(group));
  }

  void remember(ListedGroup group, Source source) {
    sources.put(group, source);
  }
}
