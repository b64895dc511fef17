package nostr.sluice.store.redis;

import static java.time.Duration.ofMillis;
import static nostr.sluice.limit.ChargeResult.GRANTED;
import static nostr.sluice.limit.LimitFixtures.chargeRequest;
import static nostr.sluice.limit.LimitFixtures.window;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.vertx.core.Future;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.testing.FreePorts;
import nostr.sluice.testing.RedisServer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An outage is reported once, with its cause, and ends by itself. */
class OutageTest {
  private static final ChargeRequest REQUEST = chargeRequest("alice", window("1000/min"));

  @AutoClose private final RedisServer redis = RedisServer.start();

  @ParameterizedTest
  @CsvSource({
    "OOM,      CONFIG SET maxmemory 1, CONFIG SET maxmemory 0",
    "READONLY, REPLICAOF 127.0.0.1 %d, REPLICAOF NO ONE"
  })
  void aRedisThatTakesNoWritesIsDownThoughItAnswers(String error, String fault, String remedy) {
    try (var store = new BlockingRedisStore(RedisTargets.standalone(redis.url()))) {
      redis.command(fault.replace("%d", "" + FreePorts.next()).split(" "));
      assertThatThrownBy(() -> store.spend(REQUEST)).hasMessageContaining(error);
      awaitAFailedProbe();
      assertThat(store.isUp()).isFalse();

      redis.command(remedy.split(" "));
      store.awaitUp();
      assertThat(store.spend(REQUEST)).isEqualTo(GRANTED);
      assertThat(store.reports)
          .satisfiesExactly(
              start -> assertThat(start).startsWith("failed: 127.0.0.1:").contains(error),
              end -> assertThat(end).isEqualTo("recovered"));
    }
  }

  @Test
  void aRedisThatIsLoadingSaysSo() {
    // Redis looks at its sockets once for every 2 MB that it loads.
    redis.command("CONFIG", "SET", "rdbcompression", "no");
    redis.command("EVAL", "for i = 1, 20 do redis.call('SETRANGE', i, 2^21, 'x') end", "0");
    redis.command("SAVE");
    try (var store = new BlockingRedisStore(RedisTargets.standalone(redis.url()))) {
      redis.restart("--key-load-delay", "300000");
      store.awaitReport("LOADING");

      redis.restart();
      store.awaitUp();
      assertThat(store.spend(REQUEST)).isEqualTo(GRANTED);
    }
  }

  @Test
  void aHangFailsWhatIsInFlightInOrderThenFailsAtOnceAndLeavesNoConnectionBehind() {
    try (var store = new BlockingRedisStore(RedisTargets.standalone(redis.url(), ofMillis(400)))) {
      store.awaitUp();
      redis.hang();
      var order = new CopyOnWriteArrayList<Integer>();
      store
          .onLoop(
              redisStore ->
                  Future.join(
                          IntStream.range(0, 1000)
                              .mapToObj(i -> redisStore.spend(REQUEST).onFailure(e -> order.add(i)))
                              .toList())
                      .otherwiseEmpty())
          .await();
      await().untilAsserted(() -> assertThat(order).hasSize(1000).isSorted());
      store.awaitReport("no answer within 400ms");
      assertThat(store.onLoop(down -> Future.succeededFuture(down.spend(REQUEST).failed())).await())
          .isTrue();

      // Two probes go to the hung Redis in this time, which cannot say that they have come.
      await().during(ofMillis(1100)).until(() -> !store.isUp());
      redis.resume();
      store.awaitUp();
      awaitClients(1);
    }
    awaitClients(0);
  }

  private void awaitClients(int stores) {
    await()
        .untilAsserted(
            () ->
                assertThat(redis.command("INFO", "clients").toString())
                    .contains("connected_clients:" + (stores + 1) + "\r"));
  }

  private void awaitAFailedProbe() {
    redis.command("CONFIG", "RESETSTAT");
    await().until(() -> redis.command("INFO", "commandstats").toString().contains("cmdstat_eval"));
  }
}
