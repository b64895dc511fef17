package nostr.sluice.policy.engine;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static nostr.sluice.limit.LimitFixtures.limit;
import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.forged;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.outcome;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonArray;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.rule.ChargeRequestBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Who shares a counter, what a request costs, and that nobody can spend another's budget. */
class RateLimiterTest extends EngineFixture {
  final Client other = from("198.51.100.1");

  private String old(int secondsAgo) {
    return event(alice.sign(1, clock.instant().minusSeconds(secondsAgo), List.of(), ""));
  }

  @ParameterizedTest
  @CsvSource({
    "ip, 192.0.2.1, ::ffff:192.0.2.1, 192.0.2.2",
    "ip, 2001:db8::1, 2001:DB8:0:0:ffff::2, 2001:db8:0:1::1",
    "subnet, 192.0.2.1, 192.0.2.254, 192.0.3.1",
    "subnet, 2001:db8::1, 2001:db8:0:ffff::1, 2001:db8:1::1"
  })
  void addressesShareACounterByTheirBits(String per, String first, String same, String apart) {
    limit("{name: r, type: req, per: " + per + ", rate: 1/min}");

    assertThat(Stream.of(first, same, apart).map(address -> send(from(address), req("a"))))
        .containsExactly("ok", "rate-limited", "ok");
  }

  @Test
  void eachConnectionHasItsOwnCounterAndARouteHasOneForAll() {
    limit(
        "{name: c, type: req, per: connection, rate: 1/min}",
        "{name: r, type: event, per: route, rate: 1/min}");

    assertThat(send(client, 2, i -> req("a"))).isEqualTo(Map.of("ok", 1, "rate-limited", 1));
    assertThat(send(from("192.0.2.1"), req("a"))).isEqualTo("ok");
    assertThat(send(note(alice))).isEqualTo("ok");
    assertThat(send(other, note(bob))).isEqualTo("rate-limited");
  }

  @Test
  void aRulePerPubkeyCountsAKeyOverItsConnectionsAndSkipsAnonymousClients() {
    limit("{name: r, type: req, per: pubkey, rate: 1/min}");

    assertThat(Stream.of(alice, alice, bob).map(key -> send(authenticated(key), req("a"))))
        .containsExactly("ok", "rate-limited", "ok");
    assertThat(send(client, 3, i -> req("a"))).containsOnlyKeys("ok");
  }

  @Test
  void kindsSelectEventsAndCanSplitACounter() {
    limit(
        "{name: r, type: event, kinds: [1, 30000-39999], except_kinds: 30078, per: [ip, kind], rate: 1/min}");

    for (int kind : List.of(1, 30000, 39999)) {
      assertThat(send(client, 2, i -> event(alice, kind)))
          .isEqualTo(Map.of("ok", 1, "rate-limited", 1));
    }
    for (int kind : List.of(7, 30078, 40000)) {
      assertThat(send(client, 2, i -> event(alice, kind))).containsOnlyKeys("ok");
    }
  }

  /** Older releases, and their counters in Redis, use these names. */
  @Test
  void aCountersNameHasItsKeysInTheStoredOrderWhateverTheOrderInTheConfig() {
    limit(
        "{name: r, type: event, per: [route, kind, connection, subnet, ip, pubkey, author], cost: bytes, rate: 9999/min}");
    Client sender = authenticated(bob);

    ChargeRequest charges =
        new ChargeRequestBuilder("main", request(sender, note(alice)), clock.instant(), secret)
            .build(policy().rules().all())
            .request();

    assertThat(charges.charges().get(0).key())
        .isEqualTo(
            "main:r:ewma:{%.32s}:%.32s:203.0.113.1:203.0.113.0/24:%s:1:main:bytes",
            alice.pubkey(), bob.pubkey(), sender.connectionId());
  }

  @Test
  void aClientThatWaitsAsToldGetsThroughHoweverOftenItAsked() {
    limit("{name: all, type: message, per: ip, rate: 1/min, algorithm: sliding_window}");
    send(req("a"));

    clock.advance(ofMillis(20_500));
    assertThat(reason(decide(client, req("b")))).endsWith("retry in 40s");
    clock.advance(ofSeconds(39));
    assertThat(reason(decide(client, req("b")))).endsWith("retry in 1s");
    clock.advance(ofMillis(500));
    assertThat(send(req("b"))).isEqualTo("ok");
  }

  @Test
  void theRuleWithTheLongestWaitGivesItsMessage() {
    limit(
        "{name: short, type: req, per: ip, rate: 1/s, algorithm: sliding_window}",
        "{name: long, type: req, per: ip, rate: 1/hour, algorithm: sliding_window, message: pay for more}");
    send(req("a"));

    assertThat(reason(decide(client, req("b"))))
        .isEqualTo("rate-limited: pay for more; retry in 3600s");
  }

  @Test
  void aMessageThatOneRuleRefusesIsChargedToNone() {
    limit(
        "{name: a, type: event, per: author, rate: 1/min}",
        "{name: i, type: event, per: ip, rate: 2/min}");

    assertThat(Stream.of(alice, alice, bob).map(key -> send(note(key))))
        .containsExactly("ok", "rate-limited", "ok");
  }

  @Test
  void forgedEventsCostTheSenderAndSpareTheAuthorAndTheRoute() {
    limit(
        "{name: a, type: event, per: author, rate: 1/min}",
        "{name: r, type: event, per: route, rate: 1/min}",
        "{name: i, type: event, per: ip, rate: 2/min}");

    assertThat(send(other, forged(note(alice)))).isEqualTo("invalid");
    assertThat(send(other, note(alice).replace("number", "changed"))).isEqualTo("invalid");
    assertThat(send(other, forged(note(alice)))).isEqualTo("rate-limited");
    assertThat(send(note(alice))).isEqualTo("ok");
  }

  @Test
  void aSignatureIsLeftToTheRelayWhenNothingDependsOnTheAuthor() {
    limit("{name: i, type: event, per: ip, rate: 2/min}");

    assertThat(send(forged(note(alice)))).isEqualTo("ok");
  }

  @Test
  void replaysNeverBlockTheAuthorsNewEvents() {
    limit("{name: a, type: event, per: author, rate: 3/min}");
    String recent = note(alice);
    assertThat(send(recent)).isEqualTo("ok");

    assertThat(send(other, 20, i -> i % 2 == 0 ? recent : old(700 + i)))
        .isEqualTo(Map.of("ok", 3, "rate-limited", 17));
    assertThat(send(client, 3, i -> note(alice))).isEqualTo(Map.of("ok", 2, "rate-limited", 1));
  }

  @Test
  void anAuthenticatedAuthorsOldEventsDoNotWaitBehindReplays() {
    limit("{name: a, type: event, per: author, rate: 1/min}");

    assertThat(send(other, 2, i -> old(3600 + i))).isEqualTo(Map.of("ok", 1, "rate-limited", 1));
    assertThat(send(authenticated(alice), old(4000))).isEqualTo("ok");
  }

  @ParameterizedTest
  @ValueSource(strings = {"é😀\u2028/<>", "\n\r\t\b\f\"\\", "\u0000\u001f\u007f"})
  void anEventVerifiesHoweverItsTextIsEscaped(String content) {
    limit("{name: a, type: event, per: author, rate: 5/min}");
    String event =
        event(alice.sign(1, clock.instant(), List.of(List.of("t", content), List.of()), content));

    assertThat(send(new JsonArray(event).encodePrettily())).isEqualTo("ok");
  }

  @Test
  void aRuleCanCountFilters() {
    limit("{name: reads, type: req, per: ip, rate: 5/min, cost: filters}");

    assertThat(Stream.of(6, 3, 3, 2, 0).map(n -> send("[\"REQ\",\"a\"" + ",{}".repeat(n) + "]")))
        .containsExactly("blocked", "ok", "rate-limited", "ok", "rate-limited");
  }

  @Test
  void aRuleCanCountBytes() {
    limit(
        "{name: r, type: message, per: ip, rate: 1KiB/min, cost: bytes, algorithm: sliding_window}");

    assertThat(Stream.of(1025, 1000, 25, 24).map(n -> send(req("x".repeat(n - req("").length())))))
        .containsExactly("blocked", "ok", "rate-limited", "ok");
  }

  @Test
  void anAuthorIsChargedOnlyForTheBytesThatItSigned() {
    limit(
        "{name: r, type: event, per: author, cost: bytes, rate: 10000/min, algorithm: sliding_window}");
    int size = note(alice).length();

    assertThat(send(note(alice) + " ".repeat(9_900 - size))).isEqualTo("ok");
    assertThat(send(note(alice))).isEqualTo("ok");
    assertThat(send(client, 10_000 / size, i -> note(alice))).containsKey("rate-limited");
  }

  @Test
  void aStandaloneEngineFollowsRecordedEventsOnTheirOwnClock() {
    limit("{name: r, type: event, per: author, rate: 2/hour, algorithm: sliding_window}");
    PolicyEngine standalone = PolicyEngine.standalone(store, clock);
    var outcomes = new ArrayList<String>();

    for (int minutesLater : List.of(0, 20, 20, 20)) {
      clock.advance(ofMinutes(minutesLater));
      outcomes.add(outcome(standalone.decide(this, request(client, old(0)))));
    }

    assertThat(outcomes).containsExactly("ok", "ok", "rate-limited", "ok");
  }
}
