package nostr.sluice.store.redis.failover;

import io.vertx.core.Future;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Request;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import nostr.sluice.net.Endpoint;
import nostr.sluice.store.redis.connection.PipelinedConnection;
import nostr.sluice.store.redis.connection.RedisConnector;
import org.jspecify.annotations.Nullable;

/**
 * Holds one event loop's connection to one master. The master is up from a probe that passes until
 * that connection fails. Before the end of its first probe, it is neither up nor down.
 *
 * <p>Probes overlap, each on a new connection, so one that hangs does not delay the recovery.
 */
final class CircuitBreaker {
  private final RedisConnector connector;
  private final Endpoint master;
  private final Consumer<Throwable> onLost;
  private final Set<PipelinedConnection> probing = new HashSet<>();
  private @Nullable PipelinedConnection active;
  private boolean hasFailed;

  /** {@code onLost} is told the cause each time that the master goes from up to down. */
  CircuitBreaker(RedisConnector connector, Endpoint master, Consumer<Throwable> onLost) {
    this.connector = connector;
    this.master = master;
    this.onLost = onLost;
  }

  /** Null unless the master is up. */
  @Nullable PipelinedConnection connection() {
    return active;
  }

  boolean isDown() {
    return active == null && hasFailed;
  }

  boolean isIdle() {
    return probing.isEmpty() && (active == null || active.isIdle());
  }

  /** Succeeds once the master has taken a write to this key, with whether Redis is sharded. */
  Future<Boolean> probe(String key) {
    PipelinedConnection connection = connector.connectToNode(master);
    probing.add(connection);
    connection.failure().onFailure(cause -> discard(connection, cause));
    return new WriteProbe(connector.target(), connection)
        .run(key)
        .andThen(outcome -> settle(connection, outcome.cause()));
  }

  /** Finds a hung master while no client is sending. */
  void pingIfIdle() {
    PipelinedConnection connection = active;
    if (connection != null && connection.isIdle()) {
      connection.send(Request.cmd(Command.PING)).onFailure(connection::fail);
    }
  }

  void close() {
    PipelinedConnection connection = active;
    active = null;
    cancelProbes();
    if (connection != null) {
      connection.close();
    }
  }

  private void settle(PipelinedConnection connection, @Nullable Throwable failure) {
    if (failure != null) {
      connection.fail(failure);
    } else if (probing.remove(connection)) {
      active = connection;
      cancelProbes();
    }
  }

  private void discard(PipelinedConnection connection, Throwable cause) {
    hasFailed = true;
    probing.remove(connection);
    if (connection == active) {
      active = null;
      onLost.accept(cause);
    }
  }

  private void cancelProbes() {
    List.copyOf(probing).forEach(PipelinedConnection::close);
  }
}
