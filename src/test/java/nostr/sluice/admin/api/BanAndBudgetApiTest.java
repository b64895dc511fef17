package nostr.sluice.admin.api;

import static java.time.Duration.ofMinutes;
import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.outcomes;
import static nostr.sluice.testing.NostrMessages.req;
import static nostr.sluice.testing.RunningSluice.WITH_TOKEN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonObject;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.RedisServer;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class BanAndBudgetApiTest {
  /** One key in both its spellings, from NIP-19. */
  private static final String NPUB =
      "npub10elfcs4fr0l0r8af98jlmgdh9c8tcxjvz9qkw038js35mp4dma8qzvjptg";

  private static final String HEX =
      "7e7e9c42a91bfef19fa929e5fda1b72e0ebc1a4c1141673e2794234d86addf4e";

  @AutoClose private final TestRelay relay = new TestRelay();

  private final String config =
      TestSluice.config(
              relay,
              """
              block: [spam]
              limits:
                - { name: notes, type: event, per: author, rate: 5/hour, algorithm: sliding_window }
                - { name: reads, type: req, per: ip, rate: 2/hour, algorithm: sliding_window }""")
          + "groups: { spam: { pubkeys: [%s], ips: [198.51.100.0/24] } }\n".formatted(HEX)
          + WITH_TOKEN;

  @AutoClose private final TestSluice sluice = TestSluice.start(config);

  @Test
  void aLookUpSaysWhatIsLeftAndChargesNothing() {
    var author = Signer.random();
    try (TestSocket client = sluice.connectFrom("2001:db8::1")) {
      client.ask(List.of(note(author), req("a")));

      assertThat(left("ip=2001:db8::2")).containsExactly("notes null", "reads 1");
      assertThat(left("ip=2001:db8::/64&pubkey=" + author.pubkey()))
          .containsExactly("notes 4", "reads 1");
      assertThat(client.ask(req("b"))).isEqualTo(eose("b"));
      assertThat(rules("ip=2001:db8::1").get(1).getLong("retry_in_seconds"))
          .isBetween(3599L, 3601L);
    }
  }

  @Test
  void aLookUpNamesTheGroupsAndTheBlock() {
    for (String who :
        List.of("pubkey=" + NPUB, "pubkey=" + HEX.toUpperCase(Locale.ROOT), "ip=198.51.100.7")) {
      ApiResponse answer = ApiResponse.to(sluice, "GET /api/budget?" + who);
      assertThat(answer.json().getJsonArray("groups")).containsExactly("spam");
      assertThat(answer.list("routes").get(0).getBoolean("blocked")).isTrue();
    }
    assertThat(ApiResponse.to(sluice, "GET /api/budget?ip=192.0.2.1").json().getJsonArray("groups"))
        .isEmpty();
  }

  @Test
  void aBanHoldsUntilItIsLifted() {
    String from = "X-Forwarded-For: 2001:db8::7";
    JsonObject ban =
        ApiResponse.to(sluice, "POST /api/bans", "{\"ip\": \"2001:db8::1\", \"duration\": \"1h\"}")
            .json();

    assertThat(ban.getString("ip")).isEqualTo("2001:db8::/64");
    assertThat(Duration.between(Instant.now(), ban.getInstant("until")))
        .isBetween(ofMinutes(55), ofMinutes(60));
    assertThat(ApiResponse.to(sluice, "GET /api/bans").list("bans")).containsExactly(ban);
    assertThat(ApiResponse.to(sluice, "GET /api/budget?ip=2001:db8::2").json().getJsonObject("ban"))
        .isEqualTo(ban);
    assertThat(sluice.handshakeStatus("/", from)).isNotEqualTo(101);

    assertThat(
            ApiResponse.to(sluice, "DELETE /api/bans?ip=2001:db8::3").json().getBoolean("lifted"))
        .isTrue();
    assertThat(sluice.handshakeStatus("/", from)).isEqualTo(101);
    assertThat(
            ApiResponse.to(sluice, "DELETE /api/bans?ip=2001:db8::/64").json().getBoolean("lifted"))
        .isFalse();
  }

  @Test
  void aResetAndABanReachTheOtherReplicaAndALookUpWithoutRedisSaysSo() {
    try (RedisServer redis = RedisServer.start()) {
      String shared =
          config + "redis: { url: '%s', on_failure: local, timeout: 10s }".formatted(redis.url());
      try (var one = TestSluice.start(shared);
          var other = TestSluice.start(shared);
          TestSocket client = other.connectFrom("192.0.2.1")) {
        assertThat(outcomes(client.ask(many(3, i -> req("sub" + i)))))
            .containsEntry("rate-limited", 1);

        assertThat(ApiResponse.to(one, "DELETE /api/budget?ip=192.0.2.1").status()).isEqualTo(200);
        await().until(() -> client.ask(req("again")).equals(eose("again")));

        ApiResponse.to(one, "POST /api/bans?ip=192.0.2.9&duration=10min");
        await().until(() -> ApiResponse.to(other, "GET /api/bans").json().getInteger("total") == 1);

        redis.stop();
        assertThat(ApiResponse.to(one, "GET /api/budget?ip=192.0.2.1").error())
            .startsWith("503 the counters cannot be reached");
        await()
            .until(
                () ->
                    !ApiResponse.to(one, "GET /api/status")
                        .json()
                        .getJsonObject("redis")
                        .getBoolean("up"));
      }
    }
  }

  @Test
  void badValuesAreNamedButNotRepeated() {
    assertThat(ApiResponse.to(sluice, "DELETE /api/budget").error())
        .isEqualTo("400 give ip, pubkey or both");
    assertThat(ApiResponse.to(sluice, "GET /api/budget?pubkey=nsec1secret").error())
        .isEqualTo("400 pubkey must be an npub or 64 hex digits");
    assertThat(ApiResponse.to(sluice, "GET /api/budget?ip=localhost").error())
        .startsWith("400 ip is not an address");
    assertThat(ApiResponse.to(sluice, "POST /api/bans?ip=192.0.2.1").error())
        .isEqualTo("400 duration is missing");
    assertThat(
            ApiResponse.to(sluice, "POST /api/bans", "{\"ip\": \"192.0.2.1\", \"duration\": 60}")
                .error())
        .startsWith("400 duration has no unit");
    assertThat(ApiResponse.to(sluice, "POST /api/bans?ip=192.0.2.0/2&duration=1h").error())
        .startsWith("400 ip is wider than /8");
    assertThat(ApiResponse.to(sluice, "POST /api/bans?phrase=!!!&duration=1h").error())
        .startsWith("400 phrase has no letter or digit");
    assertThat(ApiResponse.to(sluice, "POST /api/bans?ip=192.0.2.1&kind=1&duration=1h").error())
        .isEqualTo("400 give one of ip, pubkey, phrase or kind");
    assertThat(ApiResponse.to(sluice, "GET /api/bans").list("bans")).isEmpty();
  }

  private List<JsonObject> rules(String who) {
    return ApiResponse.objects(
        ApiResponse.to(sluice, "GET /api/budget?" + who)
            .list("routes")
            .get(0)
            .getJsonArray("rules"));
  }

  private List<String> left(String who) {
    return rules(who).stream()
        .map(rule -> rule.getString("name") + " " + rule.getLong("left"))
        .toList();
  }
}
