package nostr.sluice.store.redis.topology;

import io.vertx.core.Future;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import nostr.sluice.net.Endpoint;
import nostr.sluice.store.redis.connection.PipelinedConnection;

/** Asks a sentinel where the master is. */
final class SentinelQuery {
  private SentinelQuery() {}

  /** It takes two commands: during a failover, MASTER gives the new epoch with the old address. */
  static Future<SlotMap> send(PipelinedConnection sentinel, String masterName) {
    Future<Response> state = sentinel.send(Request.cmd(Command.SENTINEL, "MASTER", masterName));
    Future<Endpoint> address =
        sentinel
            .send(Request.cmd(Command.SENTINEL, "GET-MASTER-ADDR-BY-NAME", masterName))
            .map(reply -> sentinel.peer(reply.get(0), reply.get(1).toInteger()));
    return state.compose(
        fields ->
            address.map(master -> SlotMap.single(master, fields.get("config-epoch").toLong())));
  }
}
