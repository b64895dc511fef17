package nostr.sluice.proxy;

import static java.time.Duration.ofMillis;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.outcome;
import static nostr.sluice.testing.NostrMessages.outcomes;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import nostr.sluice.config.load.Flag;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.Frame;
import nostr.sluice.testing.NostrMessages;
import nostr.sluice.testing.RedisServer;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** How a session applies the rules that count, delay or slow instead of refusing. */
class RuleActionsTest {
  @AutoClose final TestRelay relay = new TestRelay();
  @AutoClose TestSluice sluice;
  @AutoClose TestSocket client;
  final Signer alice = Signer.random();

  private void limit(String... rules) {
    sluice = TestSluice.limiting(relay, rules);
    client = sluice.connect();
  }

  private double hits(String rule, String outcome) {
    return sluice.metric("sluice_rule_hits_total", "rule=" + rule, "outcome=" + outcome);
  }

  @Test
  void aFreeCloseCarriesNoLoadPastALimitOnBytes() {
    limit("{name: r, type: message, per: ip, cost: bytes, rate: 1000/min}");
    client.ask(req("a"));
    client.send(NostrMessages.close("a") + " ".repeat(5_000)).ask(req("b"));
    assertThat(relay.received()).containsExactly(req("a"), NostrMessages.close("a"), req("b"));
  }

  @Test
  void theDefaultsSlowAReqCloseLoopAndLeaveTheBudgetForWrites() {
    sluice = TestSluice.start(TestSluice.config(relay));
    client = sluice.connect();

    client.send(many(4_100, i -> i % 2 == 0 ? req("loop") : NostrMessages.close("loop")));

    await().until(() -> hits("reads", "delayed") > 0 && hits("reads", "allowed") == 2_000);
    try (TestSocket second = sluice.connect()) {
      assertThat(outcomes(second.ask(many(30, i -> note(alice))))).containsOnlyKeys("ok");
    }
  }

  @Test
  void oneFlagMakesEveryRuleAShadow() {
    sluice = TestSluice.start(TestSluice.config(relay), Map.of(Flag.SHADOW, "true"));
    client = sluice.connect();
    assertThat(outcomes(client.ask(many(200, i -> note(alice))))).isEqualTo(Map.of("ok", 200));
    assertThat(hits("events", "shadow")).isEqualTo(140);
    assertThat(hits("events-per-ip", "shadow")).isEqualTo(80);
  }

  @Test
  void aDelayedMessageKeepsItsPlaceAndIsNotRefused() {
    limit(
        "{name: reads, type: req, per: ip, rate: 2/100ms, algorithm: sliding_window, action: delay, max_delay: 1min}");
    List<String> sent =
        List.of(
            req("a"),
            req("b"),
            req("c"),
            note(alice),
            req("d"),
            req("e"),
            NostrMessages.close("c"));
    client.send(sent).next(2);
    await().until(() -> hits("reads", "delayed") == 1);
    assertThat(relay.received()).isEqualTo(sent.subList(0, 2));

    sluice.advance(ofMillis(100));
    assertThat(outcomes(client.next(3))).isEqualTo(Map.of("ok", 3));
    assertThat(relay.received()).isEqualTo(sent.subList(0, 5));

    sluice.advance(ofMillis(100));
    await().untilAsserted(() -> assertThat(relay.received()).isEqualTo(sent));
  }

  @Test
  void aDownloadIsSlowedAndNothingIsDropped() {
    List<String> events = many(4000, i -> "[\"EVENT\",\"a\",\"" + i + "x".repeat(1000) + "\"]");
    relay.onMessage((far, request) -> far.send(events));
    limit("{name: scrapers, type: download, per: ip, rate: 1MiB/100ms, algorithm: sliding_window}");
    var all = CompletableFuture.supplyAsync(() -> client.send(req("a")).next(events.size()));

    await().until(() -> hits("scrapers", "delayed") > 3);
    assertThat(sluice.metric("sluice_bytes_total", "direction=to_client"))
        .isBetween(1_048_576.0, 1_400_000.0);

    await()
        .until(
            () -> {
              sluice.advance(ofMillis(100));
              return all.isDone();
            });
    assertThat(all.join().equals(events)).isTrue();
  }

  @Test
  void aDownloadIsChargedInBatches() {
    relay.onMessage(
        (far, request) ->
            far.send(many(4000, i -> "[\"EVENT\",\"a\",\"" + "x".repeat(1000) + "\"]")));
    try (var redis = RedisServer.start();
        var shared =
            TestSluice.start(
                TestSluice.config(
                        relay,
                        "limits: [{name: scrapers, type: download, per: ip, rate: 100MiB/min}]")
                    + "redis: { url: '%s', on_failure: closed, timeout: 20s }"
                        .formatted(redis.url()));
        TestSocket scraper = shared.connect()) {
      scraper.send(req("a")).next(4000);
      await()
          .untilAsserted(
              () -> assertThat(shared.metric("sluice_store_seconds_count")).isEqualTo(15));
    }
  }

  @Test
  void aDownloadPausesBetweenLargeEventsSoThatTheClientIsStillPinged() {
    List<String> events = many(4, i -> "[\"EVENT\",\"a\",\"" + i + "x".repeat(300_000) + "\"]");
    relay.onMessage((far, request) -> far.send(events));
    sluice =
        TestSluice.start(
            TestSluice.config(
                    relay, "limits: [{name: scrapers, type: download, per: ip, rate: 100KiB/hour}]")
                + "timeouts: { idle: 900ms }");
    client = sluice.connect();

    assertThat(client.ask(req("a"))).isEqualTo(events.get(0));
    for (int ping = 0; ping < 3; ping++) {
      assertThat(client.nextFrame().opcode()).isEqualTo(Frame.PING);
      client.send(Frame.of(Frame.FIN | Frame.PONG, ""));
    }

    sluice.reload(TestSluice.config(relay, "limits: []"));
    assertThat(client.next(3).equals(events.subList(1, 4))).isTrue();
  }
}
