package nostr.sluice.store.redis.topology;

import io.vertx.core.Future;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import nostr.sluice.net.Endpoint;
import nostr.sluice.store.redis.connection.PipelinedConnection;
import nostr.sluice.store.redis.connection.RedisException;

/** Asks a node of a cluster which master holds which slots. */
final class ClusterQuery {
  private ClusterQuery() {}

  /** {@code onNodes} gets all masters and replicas in the answer. */
  static Future<SlotMap> send(PipelinedConnection node, Consumer<Set<Endpoint>> onNodes) {
    return node.send(Request.cmd(Command.CLUSTER).arg("SLOTS"))
        .compose(ranges -> parse(node, ranges, onNodes), ClusterQuery::addModeHint);
  }

  /** A lone server refuses CLUSTER with a plain ERR, and so does a proxy in front of shards. */
  private static Future<SlotMap> addModeHint(Throwable error) {
    String refusal = "(?i)ERR .*(cluster support disabled|not allowed|unknown command).*";
    String hint = "without the cluster API, set redis.mode to standalone";
    boolean refused = RedisException.replyIn(error).matches(refusal);
    return Future.failedFuture(refused ? RedisException.withHint(error, hint) : error);
  }

  /**
   * Each range is its first slot, its last slot, its master, and then its replicas. A master that
   * has failed keeps its ranges. Slots that are assigned to no master are missing.
   */
  private static Future<SlotMap> parse(
      PipelinedConnection source, Response ranges, Consumer<Set<Endpoint>> onNodes) {
    if (ranges.size() == 0) {
      return Future.failedFuture(RedisException.at(source.server(), "no slot has a master"));
    }
    var masters = new TreeMap<>(SlotMap.EMPTY.byFirstSlot());
    var nodes = new HashSet<Endpoint>();
    for (Response range : ranges) {
      masters.put(range.get(0).toInteger(), Optional.of(node(source, range.get(2))));
      masters.putIfAbsent(range.get(1).toInteger() + 1, Optional.empty());
      for (int i = 2; i < range.size(); i++) {
        nodes.add(node(source, range.get(i)));
      }
    }
    masters.remove(SlotMap.SLOTS);
    onNodes.accept(nodes);
    return Future.succeededFuture(new SlotMap(masters, 0));
  }

  private static Endpoint node(PipelinedConnection source, Response fields) {
    return source.peer(fields.get(0), fields.get(1).toInteger());
  }
}
