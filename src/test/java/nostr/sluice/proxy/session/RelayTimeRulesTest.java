package nostr.sluice.proxy.session;

import static java.time.Duration.ofMillis;
import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.ok;
import static nostr.sluice.testing.NostrMessages.outcome;
import static nostr.sluice.testing.NostrMessages.outcomes;
import static nostr.sluice.testing.NostrMessages.req;
import static nostr.sluice.testing.OneThreadRelay.costly;
import static nostr.sluice.testing.RunningSluice.WITH_TOKEN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonObject;
import java.util.List;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.NostrMessages;
import nostr.sluice.testing.OneThreadRelay;
import nostr.sluice.testing.RedisServer;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Rules of {@code cost: time}, on real sockets. One costly read is more than the budget. */
class RelayTimeRulesTest {
  private static final String RULE =
      "limits: [{ name: time, type: [req, count, neg], per: ip, cost: time, rate: 40ms/day, %s }]";

  @AutoClose final OneThreadRelay relay = new OneThreadRelay();
  @AutoClose RedisServer redis;
  @AutoClose TestSluice sluice;
  @AutoClose TestSocket heavy;

  @ParameterizedTest
  @CsvSource({"ewma, false", "ewma, true", "sliding_window, false", "sliding_window, true"})
  void theDebtHoldsForWhatWaitsAndForNewConnections(String algorithm, boolean inRedis) {
    redis = inRedis ? RedisServer.start() : null;
    start(config("algorithm: " + algorithm));

    useUpTheBudget(many(10, i -> costly("s" + i)));

    // With Redis, a read may leave while the charge for the one before is still on its way.
    await().until(() -> left(sluice) == 0);
    relay.finish(9);
    assertThat(outcomes(heavy.next(9)).get("rate-limited")).isBetween(inRedis ? 7 : 9, 9);
    try (TestSocket again = sluice.connectFrom("192.0.2.1");
        TestSocket other = sluice.connectFrom("192.0.2.2")) {
      assertThat(again.ask(req("a"))).contains("rate-limited: slow down (time)");
      assertThat(other.ask(req("a"))).isEqualTo(eose("a"));
    }
    assertThat(sluice.metric("sluice_banned_addresses")).isZero();
  }

  @Test
  void replicasShareTheBudgetAndFollowOnFailureWithoutRedis() {
    redis = RedisServer.start();
    start(config("on_failure: closed"));
    useUpTheBudget(List.of(costly("s0")));

    try (TestSluice replica = TestSluice.start(config("on_failure: closed"));
        TestSocket client = replica.connectFrom("192.0.2.1")) {
      await().until(() -> left(replica) == 0);
      assertThat(outcome(client.ask(req("a")))).isEqualTo("rate-limited");
      redis.stop();
      try (TestSocket other = replica.connectFrom("192.0.2.2")) {
        assertThat(outcome(other.ask(req("a")))).isEqualTo("error");
      }
    }
  }

  @Test
  void delayedReadsHoldNoPlaceAndGoOnOnceTheBudgetIsBack() {
    start(config("action: delay, max_delay: 366day"));
    useUpTheBudget(List.of(costly("s0"), req("s1"), req("s2")));

    try (TestSocket other = sluice.connectFrom("192.0.2.2")) {
      assertThat(other.ask(req("other"))).isEqualTo(eose("other"));
    }
    assertThat(relay.received()).containsExactly(costly("s0"), req("other"));
    await().until(() -> sluice.metric("sluice_rule_hits_total", "outcome=delayed") == 2);
    assertThat(sluice.metric("sluice_queue_depth")).isEqualTo(2);
    sluice.api("DELETE /api/budget?ip=192.0.2.1");

    assertThat(heavy.next()).isEqualTo(eose("s1"));
  }

  @Test
  void aReadThatWaitsForTheBudgetHoldsUpNoEventAndCanBeClosed() {
    start(config("action: delay, max_delay: 366day"));
    useUpTheBudget(List.of(costly("s0")));
    await().until(() -> left(sluice) == 0);
    String note = note(Signer.random());

    assertThat(heavy.send(req("closed"), req("kept"), NostrMessages.close("closed")).ask(note))
        .isEqualTo(ok(note));
    sluice.api("DELETE /api/budget?ip=192.0.2.1");

    assertThat(heavy.next()).isEqualTo(eose("kept"));
    assertThat(relay.received()).containsExactly(costly("s0"), note, req("kept"));
    assertThat(sluice.metric("sluice_rule_hits_total", "outcome=delayed")).isEqualTo(2);
  }

  @Test
  void aShadowRuleOnlyCounts() {
    start(config("action: shadow"));
    useUpTheBudget(List.of(costly("s0")));
    await().until(() -> left(sluice) == 0);

    assertThat(heavy.ask(req("a"))).isEqualTo(eose("a"));
    assertThat(sluice.metric("sluice_rule_hits_total", "outcome=shadow")).isEqualTo(1);
  }

  private void start(String config) {
    sluice = TestSluice.start(config);
    heavy = sluice.connectFrom("192.0.2.1");
  }

  /** The first read takes at least 60 ms, and gets its answer. */
  private void useUpTheBudget(List<String> reads) {
    heavy.send(reads);
    await().until(() -> relay.received().contains(reads.get(0)));
    await()
        .pollDelay(ofMillis(60))
        .until(() -> sluice.metric("sluice_queue_depth") == reads.size() - 1);
    relay.finish(1);
    assertThat(heavy.next()).isEqualTo(eose("s0"));
  }

  private static long left(TestSluice replica) {
    JsonObject route =
        replica.api("GET /api/budget?ip=192.0.2.1").getJsonArray("routes").getJsonObject(0);
    return route.getJsonArray("rules").getJsonObject(0).getLong("left");
  }

  private String config(String more) {
    return TestSluice.config(relay.relay(), RULE.formatted(more), "queue: { concurrency: 1 }")
        + WITH_TOKEN
        + "bans: { after: 1/min }\n"
        + (redis == null
            ? ""
            : "redis: { url: '%s', on_failure: local, timeout: 5s }".formatted(redis.url()));
  }
}
