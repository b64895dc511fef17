package nostr.sluice.proxy.management;

import static nostr.sluice.testing.NostrMessages.auth;
import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.forged;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.outcome;
import static nostr.sluice.testing.NostrMessages.outcomes;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.RunningSluice;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the NIP-86 methods do, and how far one route's manager reaches. */
class ManagementMethodsTest {
  static final String DONE = "200 {\"result\":true}";

  final Signer owner = Signer.random();
  final Signer moderator = Signer.random();
  final Signer alice = Signer.random();
  final Signer blocked = Signer.random();

  @TempDir Path folder;
  @AutoClose final TestRelay relay = new TestRelay();
  @AutoClose TestSluice sluice;

  private String config() {
    return RunningSluice.WITH_TOKEN
        + """
        state_dir: %s
        client_ip: { trusted_proxies: [127.0.0.1] }
        groups:
          owner: { pubkeys: [%s] }
          moderators: { pubkeys: [%s] }
          spam: { pubkeys: [%s] }
        routes:
          - name: club
            path: /club
            upstream: %s
            public_urls: [wss://relay.example.com]
            auth: proxy
            limits: []
            managers: [owner]
            readers: []
            writers: []
          - name: main
            upstream: %<s
            public_urls: [wss://relay.example.com]
            limits: []
            managers: [owner, moderators]
            block: [spam]
            writers: { groups: [owner], kinds: [30023] }
            caps: { except_kinds: [4] }
        """
            .formatted(folder, owner.pubkey(), moderator.pubkey(), blocked.pubkey(), relay.url());
  }

  @BeforeEach
  void start() {
    sluice = TestSluice.start(config());
  }

  private String call(String method, Object... params) {
    return new SignedCall(moderator, method, params).sendTo(sluice);
  }

  private String callClub(String method, Object... params) {
    return new SignedCall(owner, method, params).at("/club").sendTo(sluice);
  }

  private String publish(int kind) {
    try (TestSocket client = sluice.connect()) {
      return outcome(client.ask(event(alice, kind)));
    }
  }

  private String publishInClub(String message) {
    try (TestSocket client = sluice.openSocket().upgrade("/club")) {
      client.next();
      return outcome(client.ask(message));
    }
  }

  @Test
  void aKeyIsBannedOnTheManagersRouteAlone() {
    callClub("allowpubkey", alice.pubkey());

    assertThat(call("banpubkey", alice.pubkey(), "spam")).isEqualTo(DONE);

    assertThat(publish(1)).isEqualTo("blocked");
    assertThat(publishInClub(note(alice))).isEqualTo("ok");
    assertThat(call("listbannedpubkeys"))
        .isEqualTo(
            "200 {\"result\":[{\"pubkey\":\"%s\",\"reason\":\"spam\"}]}".formatted(alice.pubkey()));
    assertThat(callClub("listbannedpubkeys")).isEqualTo("200 {\"result\":[]}");
    assertThat(sluice.api("GET /api/bans").getJsonArray("bans").getJsonObject(0).getMap())
        .containsAllEntriesOf(Map.of("route", "main", "by", "manager " + moderator.pubkey()));

    assertThat(call("unbanpubkey", alice.pubkey())).isEqualTo(DONE);
    assertThat(publish(1)).isEqualTo("ok");
  }

  @Test
  void anAllowedKeyWritesItsGenuineEventsAlsoAfterAReloadAndARestart() {
    assertThat(publishInClub(note(alice))).isEqualTo("auth-required");
    callClub("banpubkey", alice.pubkey());

    assertThat(callClub("allowpubkey", alice.pubkey(), "paid")).isEqualTo(DONE);

    sluice.reload(config());
    assertThat(publishInClub(note(alice))).isEqualTo("ok");
    sluice.close();
    start();
    assertThat(publishInClub(note(alice))).isEqualTo("ok");
    assertThat(publishInClub(forged(note(alice)))).isEqualTo("invalid");
    assertThat(callClub("listallowedpubkeys")).contains(alice.pubkey(), "paid");
  }

  @Test
  void aKeyThatIsNoLongerAllowedLosesItsSubscriptions() {
    callClub("allowpubkey", alice.pubkey());
    try (TestSocket client = sluice.openSocket().upgrade("/club")) {
      client.ask(auth(alice, new JsonArray(client.next()).getString(1)));
      assertThat(client.ask(req("a"))).isEqualTo(eose("a"));

      assertThat(callClub("unallowpubkey", alice.pubkey())).isEqualTo(DONE);

      assertThat(client.next()).startsWith("[\"CLOSED\",\"a\",\"restricted:");
    }
  }

  @Test
  void aManagerCannotOverruleTheConfig() {
    assertThat(call("allowpubkey", alice.pubkey())).isEqualTo(DONE);
    assertThat(publish(30023)).isEqualTo("restricted");
    assertThat(call("allowpubkey", blocked.pubkey())).contains("config blocks this key");
    assertThat(call("allowkind", 4)).contains("config refuse this kind");
  }

  @Test
  void aKindIsDisallowedAndAllowedAgain() {
    assertThat(call("disallowkind", 7)).isEqualTo(DONE);
    assertThat(publish(7)).isEqualTo("blocked");
    assertThat(call("listdisallowedkinds")).endsWith("[7]}");

    assertThat(call("allowkind", 7)).isEqualTo(DONE);
    assertThat(List.of(publish(7), publish(1))).containsOnly("ok");
    assertThat(call("listallowedkinds")).endsWith("[7]}");
    assertThat(call("disallowkind", 1.5)).contains("the first parameter must be a number");
  }

  @Test
  void aManagersBanLeadsToNoAutomaticBanOnOtherRoutes() {
    sluice.reload(config() + "bans: { after: 1/hour }");
    call("disallowkind", 7);

    try (TestSocket client = sluice.connectFrom("192.0.2.1")) {
      assertThat(outcomes(client.ask(many(5, i -> event(alice, 7))))).containsOnlyKeys("blocked");
    }
    assertThat(sluice.statusFrom("192.0.2.1")).isEqualTo(101);
  }

  @Test
  void theOperatorCanLiftAManagersBanAndKeepTheirOwn() {
    call("banpubkey", alice.pubkey());
    sluice.api("POST /api/bans?duration=1h&pubkey=" + alice.pubkey());

    JsonObject lift = sluice.api("DELETE /api/bans?route=main&pubkey=" + alice.pubkey());

    assertThat(lift.getJsonObject("remaining").getString("by")).isEqualTo("API");
    assertThat(sluice.api("GET /api/bans").getInteger("total")).isOne();
  }

  @Test
  void anAddressIsBlockedUnlessItIsTheManagersOwn() {
    assertThat(call("blockip", "2001:db8::1")).isEqualTo(DONE);
    assertThat(sluice.statusFrom("2001:db8::2")).isEqualTo(403);
    assertThat(sluice.handshakeStatus("/club", "X-Forwarded-For: 2001:db8::2")).isEqualTo(101);
    assertThat(call("listblockedips")).contains("2001:db8::/64");

    assertThat(call("unblockip", "2001:db8::1", "a reason, as some clients send")).isEqualTo(DONE);
    assertThat(sluice.statusFrom("2001:db8::2")).isEqualTo(101);
    assertThat(call("blockip", "203.0.113.0/24")).contains("covers your own address");
  }

  @Test
  void aBanOnEveryRouteIsLiftedOnlyByAManagerOfThemAllAndTheOperatorLiftsAny() {
    sluice.api("POST /api/bans?duration=1h&pubkey=" + alice.pubkey());

    assertThat(call("unbanpubkey", alice.pubkey())).contains("routes that you do not manage");
    assertThat(publish(1)).isEqualTo("blocked");
    assertThat(callClub("unbanpubkey", alice.pubkey())).isEqualTo(DONE);
    assertThat(publish(1)).isEqualTo("ok");

    call("banpubkey", alice.pubkey());
    assertThat(sluice.api("DELETE /api/bans?pubkey=" + alice.pubkey()).getBoolean("lifted"))
        .isTrue();
    assertThat(publish(1)).isEqualTo("ok");
  }
}
