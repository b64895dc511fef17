package nostr.sluice.proxy;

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
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Who shares a budget, and that nobody can spend another's. */
class BudgetsTest {
  @AutoClose final TestRelay relay = new TestRelay();
  @AutoClose TestSluice sluice;
  final Signer alice = Signer.random();
  final Signer bob = Signer.random();

  private void limit(String... rules) {
    sluice = TestSluice.limiting(relay, rules);
  }

  private String from(String address, String message) {
    try (TestSocket client = sluice.connectFrom(address)) {
      return outcome(client.ask(message));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "ip, 192.0.2.1, ::ffff:192.0.2.1, 192.0.2.2",
    "ip, 2001:db8::1, 2001:DB8:0:0:ffff::2, 2001:db8:0:1::1",
    "subnet, 192.0.2.1, 192.0.2.254, 192.0.3.1",
    "subnet, 2001:db8::1, 2001:db8:0:ffff::1, 2001:db8:1::1"
  })
  void addressesShareABudgetByTheirBits(String per, String first, String same, String other) {
    limit("{name: r, type: req, per: " + per + ", rate: 1/min}");
    assertThat(from(first, req("a"))).isEqualTo("ok");
    assertThat(from(same, req("a"))).isEqualTo("rate-limited");
    assertThat(from(other, req("a"))).isEqualTo("ok");
  }

  @Test
  void eachConnectionHasItsOwnBudgetAndARouteHasOneForAll() {
    limit(
        "{name: c, type: req, per: connection, rate: 1/min}",
        "{name: r, type: event, per: route, rate: 1/min}");
    try (TestSocket one = sluice.connect();
        TestSocket two = sluice.connect()) {
      assertThat(outcomes(one.ask(List.of(req("a"), req("b")))))
          .isEqualTo(Map.of("ok", 1, "rate-limited", 1));
      assertThat(two.ask(req("a"))).isEqualTo(eose("a"));
    }
    assertThat(from("192.0.2.1", note(alice))).isEqualTo("ok");
    assertThat(from("198.51.100.1", note(bob))).isEqualTo("rate-limited");
  }

  @Test
  void kindsSelectEventsAndCanSplitABudget() {
    limit(
        "{name: r, type: event, kinds: [1, 30000-39999], except_kinds: 30078, per: [ip, kind], rate: 1/min}");
    for (int kind : List.of(1, 30000, 39999)) {
      assertThat(from("192.0.2.1", event(alice, kind))).isEqualTo("ok");
      assertThat(from("192.0.2.1", event(alice, kind))).isEqualTo("rate-limited");
    }
    for (int kind : List.of(7, 7, 30078, 30078, 40000, 40000)) {
      assertThat(from("192.0.2.1", event(alice, kind))).isEqualTo("ok");
    }
  }

  @Test
  void aMessageThatOneRuleRefusesIsChargedToNone() {
    limit(
        "{name: a, type: event, per: author, rate: 1/min}",
        "{name: i, type: event, per: ip, rate: 2/min}");
    assertThat(from("192.0.2.1", note(alice))).isEqualTo("ok");
    assertThat(from("192.0.2.1", note(alice))).isEqualTo("rate-limited");
    assertThat(from("192.0.2.1", note(bob))).isEqualTo("ok");
  }

  @Test
  void forgedEventsCostTheSenderAndSpareTheAuthorAndTheRoute() {
    limit(
        "{name: a, type: event, per: author, rate: 1/min}",
        "{name: r, type: event, per: route, rate: 1/min}",
        "{name: i, type: event, per: ip, rate: 2/min}");
    assertThat(from("198.51.100.1", forged(note(alice)))).isEqualTo("invalid");
    assertThat(from("198.51.100.1", note(alice).replace("number", "changed"))).isEqualTo("invalid");
    assertThat(from("198.51.100.1", forged(note(alice)))).isEqualTo("rate-limited");

    assertThat(from("192.0.2.1", note(alice))).isEqualTo("ok");
    assertThat(relay.received()).hasSize(1);
  }

  @Test
  void aSignatureIsLeftToTheRelayWhenNothingDependsOnTheAuthor() {
    limit("{name: i, type: event, per: ip, rate: 2/min}");
    assertThat(from("192.0.2.1", forged(note(alice)))).isEqualTo("ok");
  }

  @Test
  void replaysNeverBlockTheAuthorsNewEvents() {
    limit("{name: a, type: event, per: author, rate: 3/min}");
    String recent = note(alice);
    assertThat(from("192.0.2.1", recent)).isEqualTo("ok");
    try (TestSocket replayer = sluice.connectFrom("198.51.100.1")) {
      List<String> replays =
          many(
              20,
              i ->
                  i % 2 == 0
                      ? recent
                      : event(alice.sign(1, Instant.now().minusSeconds(700 + i), List.of(), "")));
      assertThat(outcomes(replayer.ask(replays))).isEqualTo(Map.of("ok", 3, "rate-limited", 17));
    }
    try (TestSocket author = sluice.connectFrom("192.0.2.1")) {
      assertThat(outcomes(author.ask(many(3, i -> note(alice)))))
          .isEqualTo(Map.of("ok", 2, "rate-limited", 1));
    }
  }

  @Test
  void anAuthenticatedAuthorsOldEventsDoNotWaitBehindReplays() {
    relay.greet("[\"AUTH\",\"c\"]");
    limit("{name: a, type: event, per: author, rate: 1/min}");
    IntFunction<String> old =
        i -> event(alice.sign(1, Instant.now().minusSeconds(3600 + i), List.of(), ""));
    try (TestSocket replayer = sluice.connect();
        TestSocket author = sluice.connect()) {
      replayer.next();
      assertThat(outcomes(replayer.ask(many(2, old))))
          .isEqualTo(Map.of("ok", 1, "rate-limited", 1));
      author.next();
      author.ask(auth(alice, "c"));
      assertThat(outcome(author.ask(old.apply(5)))).isEqualTo("ok");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"é😀\u2028/<>", "\n\r\t\b\f\"\\", "\u0000\u001f\u007f"})
  void anEventVerifiesHoweverItsTextIsEscaped(String content) {
    limit("{name: a, type: event, per: author, rate: 5/min}");
    String event =
        event(alice.sign(1, Instant.now(), List.of(List.of("t", content), List.of()), content));
    assertThat(from("192.0.2.1", new JsonArray(event).encodePrettily())).isEqualTo("ok");
  }
}
