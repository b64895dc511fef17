package nostr.sluice.store.redis.failover;

import io.vertx.core.Future;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import nostr.sluice.net.Endpoint;
import nostr.sluice.store.redis.connection.PipelinedConnection;
import nostr.sluice.store.redis.connection.RedisConnector;
import org.jspecify.annotations.Nullable;

/** One event loop's connections to the masters, each behind a {@link CircuitBreaker} of its own. */
final class MasterConnections {
  private final RedisConnector connector;
  private final BiConsumer<Endpoint, Throwable> onLost;
  private final Map<Endpoint, CircuitBreaker> breakers = new HashMap<>();

  /** To servers that so far only a redirect has named, such as one that imports its first slot. */
  private final Map<Endpoint, PipelinedConnection> unprobed = new HashMap<>();

  /** The servers that a MOVED has named, until the slot map has them. */
  private final Set<Endpoint> movedTo = new HashSet<>();

  private boolean closed;

  MasterConnections(RedisConnector connector, BiConsumer<Endpoint, Throwable> onLost) {
    this.connector = connector;
    this.onLost = onLost;
  }

  boolean isUp(Endpoint master) {
    return connectionTo(master) != null;
  }

  boolean isDown(Endpoint master) {
    CircuitBreaker breaker = breakers.get(master);
    return breaker != null && breaker.isDown();
  }

  /** Whether it is down, though the old master of some slots says that they are there now. */
  boolean isDownWithMovedSlots(Endpoint master) {
    return isDown(master) && movedTo.contains(master);
  }

  void noteMovedTo(Endpoint master) {
    movedTo.add(master);
  }

  void forgetMovesTo(Set<Endpoint> masters) {
    movedTo.removeAll(masters);
  }

  /** Null unless the master is up. */
  @Nullable PipelinedConnection connectionTo(Endpoint master) {
    CircuitBreaker breaker = breakers.get(master);
    return breaker == null ? null : breaker.connection();
  }

  /** A redirect cannot wait for a probe, so this is null only if the server is known to be down. */
  @Nullable PipelinedConnection connectionForRedirect(Endpoint server) {
    if (closed || isUp(server) || isDown(server)) {
      return connectionTo(server);
    }
    return unprobed.compute(
        server,
        (same, old) ->
            old == null || old.failure().failed() ? connector.connectToNode(server) : old);
  }

  /** See {@link CircuitBreaker#probe}. */
  Future<Boolean> probe(Endpoint master, String key) {
    return breakers
        .computeIfAbsent(
            master,
            absent -> new CircuitBreaker(connector, master, cause -> onLost.accept(master, cause)))
        .probe(key);
  }

  void pingIfIdle() {
    List.copyOf(breakers.values()).forEach(CircuitBreaker::pingIfIdle);
  }

  /** Closes the connections to all other servers, except those that still wait for a reply. */
  void closeIdleExcept(Set<Endpoint> masters) {
    Map.copyOf(breakers)
        .forEach(
            (server, breaker) -> {
              if (!masters.contains(server) && breaker.isIdle()) {
                close(server);
              }
            });
    Map.copyOf(unprobed)
        .forEach(
            (server, connection) -> {
              if (connection.isIdle()) {
                unprobed.remove(server);
                connection.close();
              }
            });
  }

  void close(Endpoint master) {
    CircuitBreaker breaker = breakers.remove(master);
    if (breaker != null) {
      breaker.close();
    }
  }

  void close() {
    closed = true;
    List.copyOf(breakers.keySet()).forEach(this::close);
    List.copyOf(unprobed.values()).forEach(PipelinedConnection::close);
  }
}
