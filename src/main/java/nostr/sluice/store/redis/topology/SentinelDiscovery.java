package nostr.sluice.store.redis.topology;

import io.vertx.core.Future;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.util.List;
import nostr.sluice.store.redis.connection.PipelinedConnection;
import nostr.sluice.store.redis.connection.RedisAddress;
import nostr.sluice.store.redis.connection.RedisConnector;

/** Asks the sentinels where the master is. */
final class SentinelDiscovery implements MasterDiscovery {
  private final List<RedisAddress> sentinels;
  private final String master;
  private final DiscoveryConnections discovery;

  SentinelDiscovery(RedisConnector connector, String master) {
    this.sentinels = connector.seeds();
    this.master = master;
    this.discovery = new DiscoveryConnections(connector::sentinel, this::ask);
  }

  @Override
  public List<Future<SlotMap>> lookUp(int opinions) {
    return discovery.ask(opinions, sentinels);
  }

  @Override
  public void close() {
    discovery.close();
  }

  /** In the middle of a failover, {@code MASTER} gives the new epoch with the old address. */
  private Future<SlotMap> ask(PipelinedConnection sentinel) {
    Future<Response> state = sentinel.send(request("MASTER"));
    Future<Response> address = sentinel.send(request("GET-MASTER-ADDR-BY-NAME"));
    return state.compose(
        fields ->
            address.map(
                found ->
                    SlotMap.single(
                        sentinel.server().peer(found.get(0), found.get(1).toInteger()),
                        fields.get("config-epoch").toLong())));
  }

  private Request request(String subcommand) {
    return Request.cmd(Command.SENTINEL).arg(subcommand).arg(master);
  }
}
