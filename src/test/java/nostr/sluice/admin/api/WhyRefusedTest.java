package nostr.sluice.admin.api;

import static java.util.stream.Collectors.joining;
import static nostr.sluice.testing.NostrMessages.auth;
import static nostr.sluice.testing.NostrMessages.forged;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.outcome;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.RedisServer;
import nostr.sluice.testing.RunningSluice;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** From a key alone to its refusals, its addresses and the action that mends them. */
class WhyRefusedTest {
  final Signer alice = Signer.random();

  @AutoClose final TestRelay relay = new TestRelay();
  final String config =
      TestSluice.config(
              relay,
              "limits: [{ name: notes, type: event, per: ip, rate: 2/hour, algorithm: sliding_window }]",
              "public_urls: [wss://relay.example.com]",
              "caps: { filters: 1 }")
          + RunningSluice.WITH_TOKEN;
  @AutoClose final TestSluice sluice = TestSluice.start(config);

  private JsonObject lookUp(RunningSluice replica) {
    return replica.api("GET /api/budget?pubkey=" + alice.pubkey());
  }

  private static List<String> fields(JsonObject lookUp, String list, String... names) {
    return ApiResponse.objects(lookUp.getJsonArray(list)).stream()
        .map(entry -> Stream.of(names).map(entry::getString).collect(joining(" ")))
        .toList();
  }

  private void publish(RunningSluice replica, String address, int notes) {
    try (TestSocket client = replica.connectFrom(address)) {
      client.ask(many(notes, i -> note(alice)));
    }
  }

  /** Returns the remedy's words. */
  private String applyRemedy() {
    JsonObject remedy = lookUp(sluice).getJsonObject("remedy");
    JsonObject request = remedy.getJsonObject("delete");
    ApiResponse.to(
        sluice,
        "DELETE " + request.getString("path"),
        request.getJsonObject("parameters").encode());
    return remedy.getString("words");
  }

  @Test
  void aKeyLeadsToTheBanThatItsAddressHasEarnedAndThenToItsSpentBudget() {
    sluice.reload(config + "bans: { after: 2/hour }");
    publish(sluice, "192.0.2.1", 5);

    JsonObject found = lookUp(sluice);
    assertThat(fields(found, "refusals", "count", "rule", "type", "kind", "ip", "evidence"))
        .containsExactly("3 notes event 1 192.0.2.1 claimed");
    JsonObject ban = found.getJsonArray("addresses").getJsonObject(0).getJsonObject("ban");
    assertThat(ban.getMap())
        .containsAllEntriesOf(
            Map.of("by", "notes", "reason", "over 2/hour refusals on route main"));
    assertThat(found.getJsonObject("remedy").getString("evidence")).isEqualTo("claimed");

    assertThat(applyRemedy()).isEqualTo("Lift the ban of 192.0.2.1.");
    assertThat(applyRemedy())
        .isEqualTo("Reset the budgets of 192.0.2.1, to refill the rule notes.");
    try (TestSocket client = sluice.connectFrom("192.0.2.1")) {
      assertThat(outcome(client.ask(note(alice)))).isEqualTo("ok");
    }
    assertThat(lookUp(sluice).getJsonObject("remedy").getJsonObject("delete")).isNull();
  }

  @Test
  void aKeyThatWasNeverRefusedLeadsToTheRangeThatIsBannedLater() {
    publish(sluice, "192.0.2.1", 1);
    assertThat(lookUp(sluice).getJsonObject("remedy")).isNull();

    sluice.api("POST /api/bans?ip=192.0.0.0/16&duration=1h");

    assertThat(applyRemedy())
        .isEqualTo("Lift the ban of 192.0.0.0/16, which lets that whole range back in.");
  }

  @Test
  void aBannedPhraseIsNamedButNeverOfferedForLifting() {
    sluice.api("POST /api/bans?phrase=number&duration=1h");
    publish(sluice, "192.0.2.1", 1);

    JsonObject remedy = lookUp(sluice).getJsonObject("remedy");
    assertThat(remedy.getString("words")).contains("see the ban of the phrase \"number\"");
    assertThat(remedy.getJsonObject("delete")).isNull();
  }

  @Test
  void forgeriesFromManyAddressesNeitherHideNorOutrankWhatTheKeyHasProved() {
    relay.greet("[\"AUTH\",\"challenge\"]");
    try (TestSocket own = sluice.connectFrom("192.0.2.1")) {
      own.next();
      own.ask(auth(alice, "challenge"));
      own.ask("[\"REQ\",\"a\",{},{}]");
    }
    relay.greet();
    for (int i = 0; i < 25; i++) {
      try (TestSocket forger = sluice.connectFrom("198.51.100." + i)) {
        forger.ask(many(3, n -> forged(note(alice))));
      }
    }
    sluice.api("POST /api/bans?ip=198.51.100.0/24&duration=1h");
    sluice.api("POST /api/bans?ip=192.0.2.1&duration=1min");

    assertThat(fields(lookUp(sluice), "refusals", "rule", "type", "evidence"))
        .hasSize(20)
        .containsOnly("caps req authenticated", "notes event claimed");
    assertThat(applyRemedy()).isEqualTo("Lift the ban of 192.0.2.1.");
  }

  @Test
  void anAddressShowsItsOwnRefusals() {
    publish(sluice, "2001:db8::1", 3);

    assertThat(fields(sluice.api("GET /api/budget?ip=2001:db8::2"), "refusals", "rule", "pubkey"))
        .containsExactly("notes " + alice.pubkey());
  }

  @Test
  void turningItOffForgetsAllAndRecordsNothing() {
    publish(sluice, "192.0.2.1", 3);
    sluice.reload(config.replace("admin: {", "admin: { recent_refusals: false,"));
    publish(sluice, "192.0.2.2", 3);
    assertThat(lookUp(sluice).getJsonArray("refusals")).isNull();

    sluice.reload(config);

    assertThat(lookUp(sluice).getJsonArray("refusals")).isEmpty();
    assertThat(lookUp(sluice).getJsonArray("addresses")).isEmpty();
  }

  @Test
  void theRefusalsOfAllReplicasAddUpAndWithoutRedisEachKnowsItsOwn() {
    try (RedisServer redis = RedisServer.start()) {
      String shared =
          config + "redis: { url: '%s', on_failure: local, timeout: 10s }".formatted(redis.url());
      try (var one = TestSluice.start(shared);
          var other = TestSluice.start(shared)) {
        publish(one, "192.0.2.1", 3);
        publish(other, "192.0.2.1", 4);

        JsonObject found = await().until(() -> lookUp(one), it -> it.getInteger("replicas") == 2);

        assertThat(fields(found, "refusals", "count", "rule", "ip"))
            .containsExactly("5 notes 192.0.2.1");

        redis.stop();
        one.api("POST /api/bans?ip=192.0.2.1&duration=1h");
        JsonObject alone =
            await()
                .until(
                    () -> one.api("GET /api/budget?partial=true&pubkey=" + alice.pubkey()),
                    it -> it.getBoolean("partial"));
        assertThat(fields(alone, "refusals", "count")).containsExactly("1");
        assertThat(alone.getJsonObject("remedy").getString("words"))
            .isEqualTo("Lift the ban of 192.0.2.1.");
      }
    }
  }
}
