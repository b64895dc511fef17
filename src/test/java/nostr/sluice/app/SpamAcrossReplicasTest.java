package nostr.sluice.app;

import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.outcome;
import static nostr.sluice.testing.NostrMessages.outcomes;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonArray;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.Notes;
import nostr.sluice.testing.RedisCluster;
import nostr.sluice.testing.RedisServer;
import nostr.sluice.testing.RunningSluice;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** The rules on content, with real sockets, two replicas and a real Redis. */
class SpamAcrossReplicasTest {
  private static final String COPIES =
      "limits: [{name: copies, type: event, per: content, rate: 5/day}, {name: all, type: event, per: author, rate: 999/min}]";

  @AutoClose final TestRelay relay = new TestRelay();

  private String config(RedisServer redis, String route) {
    return TestSluice.config(relay, route)
        + "redis: { url: '%s', on_failure: local, timeout: 20s }".formatted(redis.url());
  }

  @Test
  void replicasCountTogetherAndPassWhatEitherHasAdmitted() {
    try (var redis = RedisServer.start()) {
      checkTwoReplicas(config(redis, COPIES));
    }
  }

  @Test
  void soTheyDoOnACluster() {
    try (var cluster = RedisCluster.start()) {
      checkTwoReplicas(
          TestSluice.config(relay, COPIES)
              + "redis: { mode: cluster, url: '%s', on_failure: closed, timeout: 20s }"
                  .formatted(String.join(",", cluster.urls())));
    }
  }

  private void checkTwoReplicas(String config) {
    try (var one = TestSluice.start(config);
        var two = TestSluice.start(config);
        TestSocket first = one.connect();
        TestSocket second = two.connect()) {
      String early = Notes.spam(0);
      assertThat(outcomes(first.ask(many(30, i -> early)))).containsOnlyKeys("ok");

      // Each is sent twice at once, so that a copy could slip through behind its twin.
      List<String> wave =
          many(100, i -> Notes.spam(i + 1)).stream()
              .flatMap(note -> Stream.of(note, note))
              .toList();
      first.send(wave);
      second.send(wave);
      first.next(wave.size());
      second.next(wave.size());

      assertThat(Set.copyOf(relay.received())).hasSize(5);
      assertThat(outcome(second.ask(early))).isEqualTo("ok");
    }
  }

  @Test
  void redisHoldsNoTextAndIsCalledOnceForANote() {
    try (var redis = RedisServer.start();
        var sluice = TestSluice.start(config(redis, "presets: [spam]"));
        TestSocket client = sluice.connect()) {
      var tags = List.of(List.of("p", "airdrop"));
      double calls = sluice.metric("sluice_store_seconds_count");

      client.ask(
          event(
              Signer.random()
                  .sign(1, Instant.now(), tags, Notes.SPAM + " https://airdrop.example/a")));

      assertThat(sluice.metric("sluice_store_seconds_count")).isEqualTo(calls + 1);
      assertThat(redis.command("KEYS", "*").stream().map(Object::toString).toList())
          .anyMatch(key -> key.contains(":links:"))
          .anyMatch(key -> key.contains(":inbox:"))
          .noneMatch(key -> key.contains("airdrop"))
          .allMatch(key -> redis.command("PTTL", key).toLong() != -1);
    }
  }

  @Test
  void aWaveIsStoppedInAnOutageAndTheSecretOutlastsAnEmptyRedis() {
    try (var redis = RedisServer.start();
        var one = TestSluice.start(config(redis, COPIES));
        TestSocket client = one.connect()) {
      redis.stop();
      assertThat(outcomes(client.ask(many(20, Notes::spam)))).containsEntry("ok", 5);

      redis.restart();
      await()
          .until(
              () ->
                  one.metric("sluice_store_up") == 1
                      && redis.command("KEYS", "*journal*").size() > 0);
      assertThat(outcomes(client.ask(many(20, Notes::spam)))).containsEntry("ok", 5);
      try (var two = TestSluice.start(config(redis, COPIES));
          TestSocket other = two.connect()) {
        assertThat(outcome(other.ask(Notes.spam(0)))).isEqualTo("rate-limited");
      }
    }
  }

  @Test
  void theApiShowsAWaveAsOneTextAndALinkAsItself() {
    try (var sluice = TestSluice.start(TestSluice.config(relay, "presets: [spam]"));
        TestSocket client = sluice.connect()) {
      client.ask(many(40, i -> Notes.byNewKey(i + " \u202e" + Notes.SPAM + "\n" + Notes.SPAM)));
      client.ask(many(15, i -> Notes.byNewKey("https://www.scam.example/a#" + i)));

      JsonArray limited = sluice.api("GET /api/limited").getJsonArray("limited");

      assertThat(limited).hasSize(2);
      assertThat(limited.getJsonObject(0).getMap())
          .containsEntry("type", "content")
          .containsEntry("refusals", 35);
      assertThat(limited.getJsonObject(0).getString("subject"))
          .startsWith("5 " + Notes.SPAM + " Con")
          .hasSizeLessThan(202)
          .endsWith("…");
      assertThat(limited.getJsonObject(1).getMap())
          .containsEntry("type", "link")
          .containsEntry("subject", "scam.example/a");
    }
  }

  @Test
  void aResetOfAKeyRefillsItsInbox() {
    Signer alice = Signer.random();
    String rule = "limits: [{name: r, type: event, per: tag.p, rate: 1/day}]";
    try (var sluice = TestSluice.start(TestSluice.config(relay, rule) + RunningSluice.WITH_TOKEN);
        TestSocket client = sluice.connect()) {
      assertThat(outcomes(client.ask(many(2, i -> Notes.to(alice))))).containsKey("rate-limited");

      sluice.api("DELETE /api/budget?pubkey=" + alice.pubkey());

      assertThat(outcome(client.ask(Notes.to(alice)))).isEqualTo("ok");
    }
  }

  @Test
  void aResetEmptiesAnAddressesShareAndNotTheTotal() {
    String rule = "limits: [{name: r, type: req, per: route, share: ip, rate: 100/day}]";
    try (var redis = RedisServer.start();
        var sluice = TestSluice.start(config(redis, rule) + "\n" + RunningSluice.WITH_TOKEN);
        TestSocket client = sluice.connectFrom("192.0.2.1")) {
      assertThat(outcomes(client.ask(many(100, i -> req("s" + i))))).containsEntry("ok", 75);

      assertThat(sluice.api("GET /api/budget?ip=192.0.2.1").encode()).contains("\"left\":0,");
      assertThat(sluice.api("GET /api/budget?ip=192.0.2.2").encode()).contains("\"left\":25,");

      sluice.api("DELETE /api/budget?ip=192.0.2.1");

      assertThat(outcomes(client.ask(many(100, i -> req("t" + i)))).get("ok")).isBetween(10, 25);
    }
  }
}
