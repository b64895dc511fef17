package nostr.sluice.admin.api;

import static nostr.sluice.testing.NostrMessages.auth;
import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.ok;
import static nostr.sluice.testing.NostrMessages.outcome;
import static nostr.sluice.testing.NostrMessages.refused;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.RunningSluice;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Bans of ranges, keys and phrases, as clients meet them. */
class BanTargetsTest {
  final Signer alice = Signer.random();
  final Signer bob = Signer.random();

  @AutoClose final TestRelay relay = new TestRelay();
  final String config =
      TestSluice.config(
              relay, "limits: []", "auth: proxy", "public_urls: [wss://relay.example.com]")
          + RunningSluice.WITH_TOKEN;
  @AutoClose final TestSluice sluice = TestSluice.start(config);

  private String text(String content) {
    return event(bob.sign(1, Instant.now(), List.of(), content));
  }

  private TestSocket anonymous(String address) {
    TestSocket client = sluice.connectFrom(address);
    client.next();
    return client;
  }

  @Test
  void aRangeClosesAndRefusesAllItsAddressesAndOutlastsTheUnbanOfOne() {
    try (TestSocket inside = anonymous("192.0.2.77")) {
      sluice.api("POST /api/bans?ip=192.0.2.9/24&duration=1h");

      assertThat(inside.next()).contains("blocked: this address is banned; retry in");
      assertThat(inside.nextClose()).startsWith("1008");
    }
    assertThat(sluice.statusFrom("192.0.3.1")).isEqualTo(101);

    JsonObject lift = sluice.api("DELETE /api/bans?ip=192.0.2.77");
    assertThat(lift.getBoolean("lifted")).isFalse();
    assertThat(lift.getJsonObject("remaining").getString("ip")).isEqualTo("192.0.2.0/24");
    assertThat(sluice.statusFrom("192.0.2.77")).isEqualTo(429);

    assertThat(sluice.api("DELETE /api/bans?ip=192.0.2.0/24").getString("ip"))
        .isEqualTo("192.0.2.0/24");
    assertThat(sluice.statusFrom("192.0.2.77")).isEqualTo(101);
  }

  @Test
  void aBanForeverNamesNoWaitAndKeepsItsReasonFromTheClient() {
    JsonObject ban =
        sluice.api(
            "POST /api/bans?ip=192.0.2.1&duration=forever&reason=a%0Ascraper&by=night+shift");

    assertThat(ban.getMap())
        .containsAllEntriesOf(Map.of("forever", true, "reason", "a scraper", "by", "night shift"));
    try (TestSocket client = sluice.openSocket().upgrade("/", "X-Forwarded-For: 192.0.2.1")) {
      assertThat(client.head().status()).isEqualTo(403);
      assertThat(client.head().header("Retry-After")).isNull();
      assertThat(client.body()).isEqualTo("blocked: this address is banned\n");
    }
  }

  @Test
  void aKeyLosesItsEventsAndItsConnectionsButWhoeverForwardsThemStays() {
    try (TestSocket own = sluice.connectFrom("192.0.2.1");
        TestSocket bridge = anonymous("192.0.2.2")) {
      own.ask(auth(alice, new JsonArray(own.next()).getString(1)));

      sluice.api("POST /api/bans?duration=forever&pubkey=" + alice.pubkey());

      assertThat(own.next()).contains("blocked: this key is banned");
      assertThat(own.nextClose()).startsWith("1008");
      String note = note(alice);
      assertThat(bridge.ask(note)).isEqualTo(refused(note, "blocked: this key is banned"));
      assertThat(outcome(bridge.ask(note(bob)))).isEqualTo("ok");
      assertThat(sluice.metric("sluice_banned_addresses")).isZero();

      sluice.api("DELETE /api/bans?pubkey=" + alice.pubkey());
      assertThat(bridge.ask(note)).isEqualTo(ok(note));
    }
  }

  @Test
  void aBannedKeyCannotAuthenticate() {
    sluice.api("POST /api/bans?duration=1h&pubkey=" + alice.pubkey());
    try (TestSocket client = sluice.connectFrom("192.0.2.1")) {
      String challenge = new JsonArray(client.next()).getString(1);

      assertThat(client.ask(auth(alice, challenge))).contains("blocked: this key is banned");
      assertThat(outcome(client.ask(auth(bob, challenge)))).isEqualTo("ok");
    }
  }

  @Test
  void aPhraseIsRefusedAndLiftedInAnySpellingAlsoInADryRun() {
    sluice.api("POST /api/bans?phrase=Free+Coins&duration=1h");
    sluice.reload(config + "shadow: all");
    try (TestSocket client = anonymous("192.0.2.1")) {
      assertThat(client.ask(text("get FR33 c.o.i.n.s here")))
          .contains("blocked: this content is banned; retry in");
      assertThat(outcome(client.ask(text("carefree coins")))).isEqualTo("ok");
      String unreadable = text("free coins").replace("\"tags\":[]", "\"tags\":7");
      assertThat(outcome(client.ask(unreadable))).isEqualTo("invalid");

      assertThat(sluice.api("DELETE /api/bans?phrase=free-coins").getBoolean("lifted")).isTrue();
      assertThat(outcome(client.ask(text("free coins")))).isEqualTo("ok");
      assertThat(outcome(client.ask(unreadable))).isEqualTo("ok");
    }
  }

  @Test
  void aPhrasePassesAgainWhenItsBanEnds() {
    sluice.api("POST /api/bans?phrase=first&duration=200ms");
    sluice.api("POST /api/bans?phrase=second&duration=1h");
    try (TestSocket client = anonymous("192.0.2.1")) {
      await().until(() -> outcome(client.ask(text("first"))).equals("ok"));

      assertThat(outcome(client.ask(text("first second")))).isEqualTo("blocked");
    }
  }
}
