package nostr.sluice.store.redis;

import static java.time.Duration.ofSeconds;
import static nostr.sluice.limit.ChargeResult.GRANTED;
import static nostr.sluice.limit.LimitFixtures.chargeRequest;
import static nostr.sluice.limit.LimitFixtures.window;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.List;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;
import nostr.sluice.testing.RedisCluster;
import nostr.sluice.testing.RedisServer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ClusterFailoverTest {
  @AutoClose
  private final RedisCluster cluster =
      RedisCluster.start("--cluster-node-timeout", "1500", "--repl-ping-replica-period", "1");

  @Test
  void theOnlyNamedMasterKilledUnderLoadIsReplacedWithItsCounters() {
    RedisServer master = cluster.masters().get(0);
    RedisServer replica = cluster.addReplicaOf(master);
    cluster.addReplicaOf(cluster.masters().get(1)).stop();
    ChargeRequest once = chargeRequest("alice", window("1/hour"));
    try (var store =
        BlockingRedisStore.withoutRefusalCache(RedisTargets.cluster(List.of(master.url())), null)) {
      assertThat(store.reports).as("with a replica down").isEmpty();
      assertThat(store.spend(once)).isEqualTo(GRANTED);
      await().until(() -> replica.command("DBSIZE").toInteger() == 1);
      var load = new BackgroundLoad(store);

      master.stop();
      await()
          .atMost(ofSeconds(40))
          .until(() -> replica.command("ROLE").get(0).toString().equals("master"));
      store.awaitUp();
      load.awaitProgress();
      load.stop();

      assertThat(store.spend(once)).isInstanceOf(ChargeResult.Refused.class);
      assertThat(load.failed).hasPositiveValue();
      assertThat(store.reports).endsWith("recovered");
    }
  }
}
