package nostr.sluice.proxy.session;

import static java.time.Duration.ofMinutes;
import static nostr.sluice.testing.NostrMessages.auth;
import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.forged;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.ok;
import static nostr.sluice.testing.NostrMessages.outcome;
import static nostr.sluice.testing.NostrMessages.outcomes;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonArray;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A key counts once the client has proved it to Sluice, whatever the relay says. */
class AuthenticationTest {
  private static final String LIMITS =
      """
      limits:
        - { name: strangers, type: req, only: [anonymous], per: connection, rate: 1/min }
        - { name: members, type: event, per: pubkey, rate: 2/min }
      """;

  @AutoClose final TestRelay relay = new TestRelay();
  @AutoClose TestSluice sluice;
  @AutoClose TestSocket client;
  final Signer alice = Signer.random();
  final Signer bob = Signer.random();

  /** Returns the challenge. */
  private String start(String... settings) {
    sluice = TestSluice.start(TestSluice.config(relay, LIMITS, String.join("\n", settings)));
    client = sluice.connect();
    return new JsonArray(client.next()).getString(1);
  }

  private boolean isAuthenticated() {
    return outcomes(client.ask(List.of(req("a"), req("b")))).equals(Map.of("ok", 2));
  }

  @Test
  void theRelaysChallengeIsAnsweredThroughSluice() {
    relay.greet("[\"AUTH\",\"c\"]");
    String auth = auth(alice, start());
    assertThat(client.ask(auth)).isEqualTo(ok(auth));
    assertThat(relay.received()).containsExactly(auth);
    assertThat(isAuthenticated()).isTrue();
  }

  static Stream<String> worthlessAuths() {
    Signer key = Signer.random();
    var tags = List.of(List.of("relay", "wss://relay.example.com"), List.of("challenge", "c"));
    return Stream.of(
        forged(auth(key, "c")),
        auth(key, "another challenge"),
        auth(key, "c", "wss://other.example.com", Instant.now()),
        auth(key, "c", "wss://relay.example.com@other.example.com", Instant.now()),
        auth(key, "c", "wss://relay.example.com", Instant.now().minus(ofMinutes(11))),
        auth(key, "c", "wss://relay.example.com", Instant.now().plus(ofMinutes(20))),
        event(key.sign(1, Instant.now(), tags, "")).replace("EVENT", "AUTH"));
  }

  @ParameterizedTest
  @MethodSource("worthlessAuths")
  void theRelaysOkProvesNothing(String auth) {
    relay.greet("[\"AUTH\",\"c\"]");
    start();
    assertThat(client.ask(auth)).isEqualTo(ok(auth));
    assertThat(isAuthenticated()).isFalse();
  }

  @Test
  void publicUrlsReplaceTheHostThatTheClientChose() {
    String challenge = start("auth: proxy", "public_urls: ['wss://Public.example:443/']");
    assertThat(client.ask(auth(alice, challenge))).contains("false,\"invalid: the relay tag");
    assertThat(outcome(client.ask(auth(alice, challenge, "ws://public.example/x", Instant.now()))))
        .isEqualTo("ok");
  }

  @Test
  void sluiceCanAskAndAnswerForARelayWithoutNip42() {
    String challenge = start("auth: proxy");
    assertThat(outcome(client.ask(forged(auth(alice, challenge))))).isEqualTo("invalid");
    String auth = auth(alice, challenge);
    assertThat(client.ask(auth)).isEqualTo(ok(auth));
    assertThat(isAuthenticated()).isTrue();
    assertThat(relay.received()).containsExactly(req("a"), req("b"));

    try (TestSocket other = sluice.connect()) {
      assertThat(other.next()).doesNotContain(challenge);
      assertThat(outcome(other.ask(auth)))
          .as("the same AUTH on another connection")
          .isEqualTo("invalid");
    }
  }

  @Test
  void messagesRightBehindAnAuthAreCheckedWithItsKey() {
    String challenge = start("auth: proxy");
    assertThat(outcomes(client.ask(List.of(auth(alice, challenge), req("a"), req("b")))))
        .isEqualTo(Map.of("ok", 3));
  }

  @Test
  void aPubkeyRuleSkipsStrangersAndChargesTheAuthorsKeyElseTheFirst() {
    String challenge = start("auth: proxy");
    assertThat(outcomes(client.ask(many(3, i -> note(alice))))).isEqualTo(Map.of("ok", 3));

    client.ask(List.of(auth(alice, challenge), auth(bob, challenge)));
    assertThat(outcomes(client.ask(many(3, i -> note(Signer.random())))))
        .isEqualTo(Map.of("ok", 2, "rate-limited", 1));
    assertThat(outcome(client.ask(note(alice)))).isEqualTo("rate-limited");
    assertThat(outcome(client.ask(note(bob)))).isEqualTo("ok");
  }

  @Test
  void onlySixteenKeysOfAConnectionCount() {
    String challenge = start("auth: proxy");
    assertThat(outcomes(client.ask(many(17, i -> auth(Signer.random(), challenge)))))
        .isEqualTo(Map.of("ok", 16, "restricted", 1));
  }
}
