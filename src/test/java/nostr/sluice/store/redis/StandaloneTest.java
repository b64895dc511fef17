package nostr.sluice.store.redis;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static nostr.sluice.limit.ChargeResult.GRANTED;
import static nostr.sluice.limit.LimitFixtures.charge;
import static nostr.sluice.limit.LimitFixtures.chargeRequest;
import static nostr.sluice.limit.LimitFixtures.ewma;
import static nostr.sluice.limit.LimitFixtures.retryIn;
import static nostr.sluice.limit.LimitFixtures.window;
import static nostr.sluice.limit.LimitFixtures.withReplayMarker;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.Future;
import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import nostr.sluice.limit.Charge;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;
import nostr.sluice.limit.Ewma;
import nostr.sluice.limit.Rate;
import nostr.sluice.store.redis.connection.RedisTarget;
import nostr.sluice.store.redis.spend.RefusalCache;
import nostr.sluice.testing.RedisServer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StandaloneTest extends RedisContract {
  @AutoClose private static final RedisServer REDIS = RedisServer.start();

  @BeforeAll
  static void allowOnlyWhatTheManualLists() {
    DocumentedAcl.grant(REDIS);
  }

  @Override
  RedisTarget target() {
    return RedisTargets.standalone(DocumentedAcl.url(REDIS));
  }

  @Override
  List<RedisServer> masters() {
    return List.of(REDIS);
  }

  @Test
  void aKnownRefusalCostsNoCallUntilItsWaitIsOver() {
    Charge hit = charge("alice", window("1/min"));
    try (var remembering =
        new BlockingRedisStore(target(), new RefusalCache(clock::get), clock::get)) {
      remembering.spend(ChargeRequest.of(hit));
      remembering.spend(ChargeRequest.of(hit));
      REDIS.command("CONFIG", "RESETSTAT");

      for (int second = 60; second > 0; second--) {
        assertThat(remembering.spend(ChargeRequest.of(charge("route", ewma("9/s")), hit)))
            .isEqualTo(retryIn(ofSeconds(second), hit));
        clock.addAndGet(1000);
      }
      assertThat(REDIS.command("INFO", "commandstats").toString()).doesNotContain("eval");

      assertThat(remembering.spend(ChargeRequest.of(hit))).isEqualTo(GRANTED);
      assertThat(REDIS.command("INFO", "commandstats").toString()).contains("evalsha:calls=1,");
    }
  }

  @ParameterizedTest
  @CsvSource({"128, 1", "129, 2", "300, 3"})
  void theRequestsOfOneTurnShareCallsOf128Keys(int chargeRequests, int calls) {
    ChargeRequest chargeRequest = chargeRequest("alice", window("101/min"));
    spend(chargeRequest);
    REDIS.command("CONFIG", "RESETSTAT");

    List<ChargeResult> decisions =
        store.spendAtOnce(Collections.nCopies(chargeRequests, chargeRequest)).await();
    assertThat(decisions.subList(0, 100)).containsOnly(GRANTED);
    assertThat(decisions.subList(100, chargeRequests)).doesNotContain(GRANTED);
    assertThat(REDIS.command("INFO", "commandstats").toString())
        .contains("evalsha:calls=" + calls + ",");
  }

  @Test
  void aFloodIsNoOutageThoughItTakesLongerThanTheTimeout() {
    var limit = ewma("5/min");
    List<ChargeRequest> flood =
        IntStream.range(0, 40_000).mapToObj(i -> chargeRequest("key" + i, limit)).toList();
    try (var flooded =
        new BlockingRedisStore(RedisTargets.standalone(REDIS.url(), ofMillis(400)))) {
      assertThat(flooded.spendAtOnce(flood).await()).containsOnly(GRANTED);
      assertThat(flooded.reports).isEmpty();
    }
  }

  /** A stall can hold up the question as well as the answer, so Redis gets time after it. */
  @Test
  void aStalledEventLoopIsNoOutage() {
    ChargeRequest chargeRequest = chargeRequest("alice", ewma("5/min"));
    try (var stalled = new BlockingRedisStore(RedisTargets.standalone(REDIS.url(), ofSeconds(1)))) {
      REDIS.command("CLIENT", "PAUSE", "1200");
      Future<ChargeResult> decision =
          stalled.onLoop(
              redis -> {
                Future<ChargeResult> asked = redis.spend(chargeRequest);
                new CompletableFuture<>().completeOnTimeout("stall", 1100, MILLISECONDS).join();
                return asked;
              });
      assertThat(decision.await()).isEqualTo(GRANTED);
      assertThat(stalled.reports).isEmpty();
    }
  }

  @Test
  void aWindowKeepsLittleMoreThanItsCount() {
    for (int i = 0; i < 200; i++) {
      clock.addAndGet(6_000);
      assertThat(spend(chargeRequest("alice", window("10/min")))).isEqualTo(GRANTED);
    }
    assertThat(REDIS.command("ZCARD", "sluice:v1:sliding_window:{alice}").toInteger())
        .isEqualTo(11);
  }

  /** Replicas of different releases share these keys, so a change here needs a new version. */
  @Test
  void theStoredFormatIsVersionOne() {
    ChargeRequest chargeRequest =
        withReplayMarker(
            "alice", "1", charge("alice", ewma("9/min"), 2), charge("a", window("9/min"), 3));
    long start = clock.get();
    spend(chargeRequest);

    ByteBuffer ewma =
        ByteBuffer.wrap(REDIS.command("GET", "sluice:v1:ewma:{alice}").toBytes())
            .order(LITTLE_ENDIAN);
    assertThat(List.of(ewma.getDouble(), ewma.getDouble())).containsExactly(2.0, (double) start);
    assertThat(ewma.hasRemaining()).isFalse();
    assertThat(REDIS.command("GET", "sluice:v1:seen:{alice}:1")).hasToString("1");

    clock.addAndGet(60_000);
    spend(chargeRequest);
    assertThat(REDIS.command("ZRANGE", "sluice:v1:sliding_window:{a}", "0", "-1", "WITHSCORES"))
        .map(Object::toString)
        .containsExactly("0", "3", "" + clock.get(), "6");
  }

  @Test
  void theLargestBurstStillFitsInRedis() {
    assertThat(spend(chargeRequest("alice", Ewma.withBurst(Rate.parse("1/day"), 36_525))))
        .isEqualTo(GRANTED);
    assertThat(
            spend(
                ChargeRequest.of(charge("bob", window("999999999999/366days"), 999_999_999_999L))))
        .isEqualTo(GRANTED);
  }
}
