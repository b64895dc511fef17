package nostr.sluice.store.redis;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static nostr.sluice.limit.ChargeResult.GRANTED;
import static nostr.sluice.limit.LimitFixtures.chargeRequest;
import static nostr.sluice.limit.LimitFixtures.window;
import static nostr.sluice.store.redis.connection.RedisTarget.Mode.CLUSTER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.Future;
import java.util.List;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;
import nostr.sluice.limit.Limit;
import nostr.sluice.testing.RedisCluster;
import nostr.sluice.testing.RedisServer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ClusterFailoverTest {
  private static final Limit ROOMY = window("1000000/hour");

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
      assertThat(store.reports).contains("recovered for the slots of 127.0.0.1:" + master.port());
    }
  }

  @Test
  void slotsThatMoveToAMasterThatCannotBeUsedAreAnOutage() {
    RedisServer master = cluster.masters().get(0);
    RedisServer replica = cluster.addReplicaOf(master);
    replica.command("ACL", "SETUSER", "default", "-eval", "-evalsha");
    ChargeRequest moved = chargeRequest(cluster.addressOn(master), ROOMY);
    String slots = "for the slots of 127.0.0.1:" + replica.port();

    try (var store =
        BlockingRedisStore.withoutRefusalCache(RedisTargets.cluster(cluster.urls()), null)) {
      store.awaitUp();
      replica.command("CLUSTER", "FAILOVER", "TAKEOVER");
      await()
          .until(
              () -> {
                store.spendAtOnce(List.of(moved)).otherwiseEmpty().await();
                return store.reports.stream()
                    .anyMatch(report -> report.startsWith("failed " + slots));
              });

      replica.command("ACL", "SETUSER", "default", "+eval", "+evalsha");
      store.awaitReport("recovered " + slots);
      assertThat(store.spend(moved)).isEqualTo(GRANTED);
    }
  }

  @Test
  void aHungMasterStopsTheOthersOnlyWhileRedisRequiresFullCoverage() {
    RedisServer hung = cluster.masters().get(0);
    List<RedisServer> others = cluster.masters().subList(1, 3);
    ChargeRequest onHung = chargeRequest(cluster.addressOn(hung), ROOMY);
    ChargeRequest onOther = chargeRequest(cluster.addressOn(others.get(0)), ROOMY);
    String slots = "for the slots of 127.0.0.1:" + hung.port();
    try (var store =
        new BlockingRedisStore(
            RedisTargets.of(CLUSTER, cluster.urls(), null, null, ofMillis(500)))) {
      store.awaitUp();
      hung.hang();
      store.awaitReport("failed " + slots + ": 127.0.0.1:" + hung.port() + ": no answer within");
      // Only a call finds out that a master which still answers PING refuses all keys.
      List<ChargeRequest> onOthers =
          others.stream().map(each -> chargeRequest(cluster.addressOn(each), ROOMY)).toList();
      await()
          .until(
              () -> {
                store.spendAtOnce(onOthers).otherwiseEmpty().await();
                return store.reports.stream().anyMatch(report -> report.startsWith("failed: "));
              });
      store.awaitReport("CLUSTERDOWN");

      others.forEach(each -> each.command("CONFIG", "SET", "cluster-require-full-coverage", "no"));
      await().ignoreExceptions().until(() -> store.spend(onOther).equals(GRANTED));
      assertThat(store.onLoop(it -> Future.succeededFuture(it.spend(onHung).failed())).await())
          .as("fails without waiting")
          .isTrue();
      assertThat(store.reports).contains("recovered").doesNotContain("recovered " + slots);

      hung.resume();
      store.awaitUp();
      assertThat(store.spend(onHung)).isEqualTo(GRANTED);
      assertThat(store.reports).contains("recovered " + slots);
    }
  }
}
