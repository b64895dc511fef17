package nostr.sluice.store.redis.topology;

import io.vertx.core.Future;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.util.HashSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import nostr.sluice.net.Endpoint;
import nostr.sluice.store.redis.connection.PipelinedConnection;
import nostr.sluice.store.redis.connection.RedisException;

/** Asks a node of a cluster which master holds which slots. */
final class ClusterQuery {
  private ClusterQuery() {}

  /** With an answer that covers every slot, {@code onNodes} gets all masters and replicas. */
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

  /** Each range is its first slot, its last slot, its master, and then its replicas. */
  private static Future<SlotMap> parse(
      PipelinedConnection source, Response ranges, Consumer<Set<Endpoint>> onNodes) {
    var masters = new TreeMap<Integer, Endpoint>();
    var nodes = new HashSet<Endpoint>();
    int covered = 0;
    for (Response range : ranges) {
      covered += range.get(1).toInteger() - range.get(0).toInteger() + 1;
      for (int i = 2; i < range.size(); i++) {
        Endpoint node = source.peer(range.get(i).get(0), range.get(i).get(1).toInteger());
        masters.putIfAbsent(range.get(0).toInteger(), node);
        nodes.add(node);
      }
    }
    if (covered < SlotMap.SLOTS) {
      String problem = "only " + covered + " of " + SlotMap.SLOTS + " slots have a master";
      return Future.failedFuture(RedisException.at(source.server(), problem));
    }
    onNodes.accept(nodes);
    return Future.succeededFuture(new SlotMap(masters, 0));
  }
}
