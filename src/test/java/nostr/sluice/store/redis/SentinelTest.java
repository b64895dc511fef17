package nostr.sluice.store.redis;

import static nostr.sluice.limit.ChargeResult.GRANTED;
import static nostr.sluice.limit.LimitFixtures.chargeRequest;
import static nostr.sluice.limit.LimitFixtures.window;
import static nostr.sluice.store.redis.connection.RedisTarget.Mode.SENTINEL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;
import nostr.sluice.store.redis.connection.RedisTarget;
import nostr.sluice.testing.RedisServer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SentinelTest {
  private static final String PASSWORD = "for-the-master";

  @AutoClose private final RedisServer master = node();

  @AutoClose
  private final RedisServer replica = node("--replicaof", "127.0.0.1", "" + master.port());

  @AutoClose private final RedisServer sentinel = RedisServer.start("--sentinel");

  @BeforeEach
  void monitor() {
    replica.awaitReplication();
    sentinel.command("SENTINEL", "MONITOR", "main", "127.0.0.1", "" + master.port(), "1");
    sentinel.command(
        "SENTINEL", "SET", "main", "auth-pass", PASSWORD, "down-after-milliseconds", "1500");
    await()
        .until(
            () ->
                sentinel.command("SENTINEL", "REPLICAS", "main").stream()
                    .anyMatch(known -> known.get("master-link-status").toString().equals("ok")));
  }

  @Test
  void aMasterKilledUnderLoadIsReplacedWithItsCountersThoughTheFirstSentinelHangs() {
    ChargeRequest once = chargeRequest("alice", window("1/hour"));
    try (var hung = RedisServer.start("--sentinel")) {
      hung.hang();
      try (var store = new BlockingRedisStore(target(hung.url(), sentinel.url()))) {
        assertThat(store.spend(once)).isEqualTo(GRANTED);
        await().until(() -> replica.command("DBSIZE").toInteger() == 1);
        var load = new BackgroundLoad(store);

        master.stop();
        store.awaitReport("recovered");
        load.awaitProgress();
        load.stop();

        assertThat(store.spend(once)).isInstanceOf(ChargeResult.Refused.class);
        assertThat(store.reports).hasSize(2).first().asString().contains(":" + master.port());
      }
    }
  }

  @Test
  void aPlannedFailoverMovesToTheNewMasterWhileTheOldOneStillTakesWrites() {
    sentinel.command(
        Stream.concat(
                Stream.of("ACL", "SETUSER", "watcher", "on", ">for-the-sentinel"),
                Stream.of(DocumentedAcl.forSentinel()))
            .toArray(String[]::new));
    try (var store =
        new BlockingRedisStore(
            target(sentinel.url().replace("//", "//watcher:for-the-sentinel@")))) {
      var load = new BackgroundLoad(store);
      sentinel.command("SENTINEL", "FAILOVER", "main");
      await().until(() -> !master.command("CLIENT", "LIST").toString().contains("cmd=evalsha"));
      load.awaitProgress();

      sentinel.stop();
      load.awaitProgress();
      load.stop();
      assertThat(load.failed).hasValue(0);
      assertThat(store.reports).isEmpty();
    }
  }

  @Test
  void aLoneWordInTheUrlIsTheSentinelsPasswordAndNeverReachesTheMaster() {
    sentinel.command("ACL", "SETUSER", "default", "resetpass", ">for-the-sentinel");
    try (var store =
        new BlockingRedisStore(target(sentinel.url().replace("//", "//for-the-sentinel@")))) {
      assertThat(store.spend(chargeRequest("alice", window("1/hour")))).isEqualTo(GRANTED);
      assertThat(master.command("ACL", "LOG")).isEmpty();
    }
  }

  @Test
  void anUnknownMasterIsNamed() {
    sentinel.command("SENTINEL", "REMOVE", "main");
    try (var store = new BlockingRedisStore(target(sentinel.url()))) {
      assertThat(store.reports).singleElement().asString().contains("No such master");
    }
  }

  private static RedisTarget target(String... sentinels) {
    return RedisTargets.of(SENTINEL, List.of(sentinels), null, PASSWORD, RedisTargets.LONG_TIMEOUT);
  }

  private static RedisServer node(String... more) {
    var args = new ArrayList<>(List.of("--requirepass", PASSWORD, "--masterauth", PASSWORD));
    args.addAll(List.of("--repl-diskless-sync-delay", "0"));
    args.addAll(List.of(more));
    return RedisServer.start(args.toArray(String[]::new));
  }
}
