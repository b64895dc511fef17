package nostr.sluice.store.redis.failover;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toCollection;
import static nostr.sluice.store.redis.connection.OutageScope.ALL_KEYS;
import static nostr.sluice.store.redis.connection.OutageScope.UNASSIGNED_SLOTS;

import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import nostr.sluice.net.Endpoint;
import nostr.sluice.store.redis.connection.OutageScope;
import nostr.sluice.store.redis.connection.RedisException;
import nostr.sluice.store.redis.connection.RedisHealthListener;
import nostr.sluice.store.redis.topology.SlotMap;

/** Turns one event loop's stream of failures into the few reports that an operator needs. */
final class OutageReporter {
  private static final int MAX_ERRORS = 8;

  private final RedisHealthListener listener;
  private final MasterConnections connections;

  /** For each outage, the first word of each error that Redis gave, such as {@code LOADING}. */
  private final Map<OutageScope, Set<String>> ongoing = new HashMap<>();

  OutageReporter(RedisHealthListener listener, MasterConnections connections) {
    this.listener = listener;
    this.connections = connections;
  }

  void masterFailed(SlotMap slotMap, Endpoint master, Throwable cause) {
    Set<Endpoint> masters = slotMap.masters();
    if (masters.size() > 1 && masters.contains(master) && connections.isDown(master)) {
      report(OutageScope.slotsOf(master), cause);
    }
    reportIfAllAreDown(slotMap, cause);
  }

  void reportIfAllAreDown(SlotMap slotMap, Throwable cause) {
    if (slotMap.masters().stream().allMatch(connections::isDown)) {
      report(ALL_KEYS, cause);
    }
  }

  /** Ends the outages whose slots have a master that is up again. */
  void update(SlotMap slotMap) {
    Set<OutageScope> notUp =
        slotMap.masters().stream()
            .filter(master -> !connections.isUp(master))
            .map(OutageScope::slotsOf)
            .collect(toCollection(HashSet::new));
    if (slotMap.masters().stream().noneMatch(connections::isUp)) {
      notUp.add(ALL_KEYS);
    }
    if (!slotMap.isComplete()) {
      notUp.add(UNASSIGNED_SLOTS);
      report(UNASSIGNED_SLOTS, new RedisException("CLUSTER SLOTS names no master for them"));
    }
    // The outage of all keys ends last, so that the listener knows what is still down by then.
    ongoing.keySet().stream()
        .filter(scope -> !notUp.contains(scope))
        .sorted(Comparator.comparing(ALL_KEYS::equals))
        .toList()
        .forEach(this::end);
  }

  private void end(OutageScope scope) {
    ongoing.remove(scope);
    listener.recovered(scope);
  }

  private void report(OutageScope scope, Throwable cause) {
    String text = requireNonNullElse(cause.getMessage(), cause.toString());
    String error = RedisException.replyIn(cause).split(" ", 2)[0];
    boolean begins = !ongoing.containsKey(scope);
    Set<String> errors = ongoing.computeIfAbsent(scope, absent -> new HashSet<>());
    boolean newError = !error.isEmpty() && errors.size() < MAX_ERRORS && errors.add(error);
    if (begins) {
      listener.failed(scope, text);
    } else if (newError) {
      listener.stillFailing(scope, text);
    }
  }
}
