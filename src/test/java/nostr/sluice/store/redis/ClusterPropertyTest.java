package nostr.sluice.store.redis;

import java.util.function.Function;
import java.util.function.LongSupplier;
import net.jqwik.api.lifecycle.AfterProperty;
import net.jqwik.api.lifecycle.AfterTry;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;
import nostr.sluice.store.StoreModelContract;
import nostr.sluice.testing.RedisCluster;

/** A refund must leave a cluster's counters just as if the refused request had never come. */
class ClusterPropertyTest extends StoreModelContract {
  private final RedisCluster cluster = RedisCluster.start();
  private BlockingRedisStore store;

  @Override
  protected Function<ChargeRequest, ChargeResult> emptyStore(LongSupplier clock) {
    cluster.masters().forEach(master -> master.command("FLUSHALL"));
    store = BlockingRedisStore.withoutRefusalCache(RedisTargets.cluster(cluster.urls()), clock);
    return store::spend;
  }

  @AfterTry
  void closeStore() {
    store.close();
  }

  @AfterProperty
  void stopCluster() {
    cluster.close();
  }
}
