package nostr.sluice.store.redis.topology;

import io.vertx.core.Future;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import nostr.sluice.store.redis.connection.PipelinedConnection;
import nostr.sluice.store.redis.connection.RedisAddress;
import nostr.sluice.store.redis.connection.RedisConnector;
import nostr.sluice.store.redis.connection.RedisException;

/** Asks a cluster's nodes who holds which slots. */
final class ClusterDiscovery implements MasterDiscovery {
  private final List<RedisAddress> seeds;
  private final DiscoveryConnections discovery;

  /** The nodes in the last answer, which can still be asked when every seed is gone. */
  private Set<RedisAddress> members = Set.of();

  ClusterDiscovery(RedisConnector connector) {
    this.seeds = connector.seeds();
    this.discovery = new DiscoveryConnections(connector::node, this::ask);
  }

  @Override
  public List<Future<SlotMap>> lookUp(int opinions) {
    return discovery.ask(opinions, Stream.concat(seeds.stream(), members.stream()).toList());
  }

  @Override
  public void close() {
    discovery.close();
  }

  private Future<SlotMap> ask(PipelinedConnection node) {
    return node.send(Request.cmd(Command.CLUSTER).arg("SLOTS"))
        .compose(runs -> read(node.server(), runs), ClusterDiscovery::explained);
  }

  /** A lone server refuses CLUSTER with a plain ERR, and so does a proxy in front of shards. */
  private static Future<SlotMap> explained(Throwable error) {
    String reply = RedisException.replyIn(error);
    boolean refused =
        reply.matches("(?i)ERR .*(cluster support disabled|not allowed|unknown command).*");
    return Future.failedFuture(
        refused
            ? RedisException.withHint(
                error, "without the cluster API, set redis.mode to standalone")
            : error);
  }

  /** Each run is its first slot, its last slot, its master, and then its replicas. */
  private Future<SlotMap> read(RedisAddress asked, Response runs) {
    var masters = new TreeMap<Integer, RedisAddress>();
    var nodes = new HashSet<RedisAddress>();
    int covered = 0;
    for (Response run : runs) {
      covered += run.get(1).toInteger() - run.get(0).toInteger() + 1;
      for (int i = 2; i < run.size(); i++) {
        RedisAddress node = asked.peer(run.get(i).get(0), run.get(i).get(1).toInteger());
        masters.putIfAbsent(run.get(0).toInteger(), node);
        nodes.add(node);
      }
    }
    if (covered < SlotMap.SLOTS) {
      return Future.failedFuture(
          RedisException.at(
              asked, "only " + covered + " of " + SlotMap.SLOTS + " slots have a master"));
    }
    members = nodes;
    return Future.succeededFuture(new SlotMap(masters, 0));
  }
}
