package nostr.sluice.store.redis.topology;

import static java.util.Objects.requireNonNull;

import io.vertx.core.Future;
import java.util.List;
import nostr.sluice.store.redis.connection.RedisConnector;
import nostr.sluice.store.redis.connection.RedisTarget;

/**
 * Finds the masters.
 *
 * <p>Vert.x has Sentinel and Cluster clients, but both wait for ever on a hung first address. The
 * cluster client also will not connect while any replica is down, and quotes passwords in its
 * errors. So Sluice uses Vert.x's plain connections, and finds its way itself.
 */
public interface MasterDiscovery {
  static MasterDiscovery of(RedisTarget target, RedisConnector connector) {
    return switch (target.mode()) {
      case STANDALONE -> {
        var only = List.of(Future.succeededFuture(SlotMap.single(connector.seeds().get(0), 0)));
        yield opinions -> only;
      }
      case SENTINEL -> new SentinelDiscovery(connector, requireNonNull(target.master()));
      case CLUSTER -> new ClusterDiscovery(connector);
    };
  }

  /** Asks up to this many servers at once, since any of them may be down or out of date. */
  List<Future<SlotMap>> lookUp(int opinions);

  default void close() {}
}
