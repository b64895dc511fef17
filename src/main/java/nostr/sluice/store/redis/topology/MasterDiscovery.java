package nostr.sluice.store.redis.topology;

import static java.util.Objects.requireNonNull;

import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import nostr.sluice.net.Endpoint;
import nostr.sluice.store.redis.connection.PipelinedConnection;
import nostr.sluice.store.redis.connection.RedisConnector;
import nostr.sluice.store.redis.connection.RedisTarget;
import nostr.sluice.store.redis.connection.RedisTarget.Mode;
import nostr.sluice.store.redis.connection.RedisUrl;

/**
 * Finds the masters, by asking a few of the sentinels or cluster nodes. It keeps the connections to
 * those that answer.
 *
 * <p>Vert.x has Sentinel and Cluster clients, but both wait for ever on a hung first address. The
 * cluster client also will not connect while any replica is down, and quotes passwords in its
 * errors. So Sluice uses Vert.x's plain connections, and finds the masters itself.
 */
public final class MasterDiscovery {
  private final RedisConnector connector;
  private final RedisTarget target;
  private final List<Endpoint> seeds;
  private final Map<Endpoint, PipelinedConnection> connections = new HashMap<>();

  /** The nodes in a cluster's last answer, which can still be asked when every seed is gone. */
  private Set<Endpoint> clusterNodes = Set.of();

  private boolean closed;

  public MasterDiscovery(RedisConnector connector) {
    this.connector = connector;
    this.target = connector.target();
    this.seeds = target.urls().stream().map(RedisUrl::server).toList();
  }

  /**
   * Asks up to {@code servers} at once, since any of them may be down or out of date. Those that
   * answered before come first, and others are picked at random.
   */
  public List<Future<SlotMap>> lookUp(int servers) {
    if (target.mode() == Mode.STANDALONE) {
      return List.of(Future.succeededFuture(SlotMap.single(seeds.get(0), 0)));
    }
    return Stream.concat(
            shuffled(connections.keySet().stream()),
            shuffled(Stream.concat(seeds.stream(), clusterNodes.stream())))
        .distinct()
        .limit(servers)
        .map(this::query)
        .toList();
  }

  public void close() {
    closed = true;
    List.copyOf(connections.values()).forEach(PipelinedConnection::close);
  }

  private Future<SlotMap> query(Endpoint server) {
    PipelinedConnection connection =
        connections.containsKey(server) ? connections.get(server) : connect(server);
    Future<SlotMap> answer =
        target.mode() == Mode.CLUSTER
            ? ClusterQuery.send(connection, nodes -> clusterNodes = nodes)
            : SentinelQuery.send(connection, requireNonNull(target.master()));
    return answer.andThen(
        result -> {
          // A node that knows only some slots may be cut off, so it is not preferred next time.
          if (result.failed()
              || !result.result().isComplete()
              || closed
              || connections.computeIfAbsent(server, absent -> connection) != connection) {
            connection.close();
          }
        });
  }

  private PipelinedConnection connect(Endpoint server) {
    PipelinedConnection connection =
        target.mode() == Mode.CLUSTER
            ? connector.connectToNode(server)
            : connector.connectToSentinel(server);
    connection.failure().onFailure(cause -> connections.remove(server, connection));
    return connection;
  }

  private static Stream<Endpoint> shuffled(Stream<Endpoint> servers) {
    var copy = new ArrayList<>(servers.toList());
    Collections.shuffle(copy);
    return copy.stream();
  }
}
