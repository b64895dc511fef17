package nostr.sluice.store.redis;

import static nostr.sluice.limit.ChargeResult.GRANTED;
import static nostr.sluice.limit.LimitFixtures.charge;
import static nostr.sluice.limit.LimitFixtures.window;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import nostr.sluice.limit.Charge;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.store.redis.connection.RedisTarget;
import nostr.sluice.store.redis.topology.SlotMap;
import nostr.sluice.testing.RedisServer;
import nostr.sluice.testing.RedisShardProxy;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Shards behind one address work with no setting, and with no more than the basic ACL. */
class ShardProxyTest extends RedisContract {
  @AutoClose private static final RedisServer REDIS = RedisServer.start();
  @AutoClose private static final RedisShardProxy PROXY = new RedisShardProxy(REDIS);

  @BeforeAll
  static void allowOnlyWhatTheManualLists() {
    DocumentedAcl.grant(REDIS);
  }

  @Override
  RedisTarget target() {
    return RedisTargets.standalone(DocumentedAcl.url(PROXY.url()));
  }

  @Override
  List<RedisServer> masters() {
    return List.of(REDIS);
  }

  @Test
  void subjectsThatShareASlotOfRedisClusterDoNotShareACall() {
    String twin =
        IntStream.range(0, 1_000_000)
            .mapToObj(i -> "subject" + i)
            .filter(subject -> SlotMap.slot(subject) == SlotMap.slot("alice"))
            .findFirst()
            .orElseThrow();
    assertThat(
            spend(
                ChargeRequest.of(charge("alice", window("1/min")), charge(twin, window("1/min")))))
        .isEqualTo(GRANTED);
  }

  @Test
  void aDatabaseThatGainsShardsIsFollowedAfterOneOutage() throws IOException {
    Charge twice = charge("address", window("2/hour"));
    ChargeRequest chargeRequest = ChargeRequest.of(twice, charge("alice", window("9/hour")));
    try (var growing = new RedisShardProxy(REDIS)) {
      growing.setSharded(false);
      try (var following = new BlockingRedisStore(RedisTargets.standalone(growing.url()))) {
        assertThat(following.spend(chargeRequest)).isEqualTo(GRANTED);

        growing.setSharded(true);
        assertThatThrownBy(() -> following.spend(chargeRequest)).hasMessageContaining("CROSSSLOT");
        following.awaitUp();
        assertThat(following.spend(chargeRequest)).isEqualTo(GRANTED);
        assertThat(following.spend(chargeRequest)).isNotEqualTo(GRANTED);
        assertThat(following.reports).hasSize(2).endsWith("recovered");
      }
    }
  }

  @Test
  void clusterModeIsToldTheRemedy() {
    try (var mistaken = new BlockingRedisStore(RedisTargets.cluster(List.of(PROXY.url())))) {
      assertThat(mistaken.reports)
          .singleElement()
          .asString()
          .contains("not allowed", "set redis.mode to standalone");
    }
  }
}
