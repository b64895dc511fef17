package nostr.sluice.proxy;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static nostr.sluice.testing.NostrMessages.auth;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.outcome;
import static nostr.sluice.testing.NostrMessages.outcomes;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vertx.core.json.JsonArray;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Groups lift, tighten and block, and nobody joins one by a mere claim. */
class GroupsTest {
  @AutoClose final TestRelay relay = new TestRelay();
  @AutoClose TestSluice sluice;
  @TempDir Path folder;
  final Signer friend = Signer.random();
  final Signer stranger = Signer.random();

  private String config(String... route) {
    return TestSluice.config(relay, route)
        + "groups: { friends: { pubkeys: [%s], ips: [192.0.2.0/24, '2001:db8::/32'] } }"
            .formatted(friend.pubkey().toUpperCase(Locale.ROOT));
  }

  private TestSocket authenticated(Signer key) {
    TestSocket client = sluice.connect();
    assertThat(outcome(client.ask(auth(key, new JsonArray(client.next()).getString(1)))))
        .isEqualTo("ok");
    return client;
  }

  private static int accepted(TestSocket client, IntFunction<String> message) {
    try (client) {
      return outcomes(client.ask(many(10, message))).getOrDefault("ok", 0);
    }
  }

  @Test
  void anAuthEarnsAGroupOnlyAgainstAHostThatTheOperatorNamed() {
    String limits =
        "limits: [{ name: r, type: req, per: connection, rate: 2/min, except: friends }]";
    sluice = TestSluice.start(config("auth: proxy", limits));
    assertThat(accepted(authenticated(friend), i -> req("s" + i))).isEqualTo(2);

    sluice.reload(config("auth: proxy", "public_urls: wss://relay.example.com", limits));
    assertThat(accepted(authenticated(friend), i -> req("s" + i))).isEqualTo(10);
    assertThat(accepted(authenticated(stranger), i -> req("s" + i))).isEqualTo(2);
  }

  @Test
  void aBlockListTurnsAwayAddressesAndAuthorsAlsoOnOpenConnections() {
    sluice = TestSluice.start(config("limits: []"));
    try (TestSocket early = sluice.connectFrom("192.0.2.7");
        TestSocket other = sluice.connect()) {
      sluice.reload(config("limits: []", "block: [friends]"));
      assertThat(outcome(early.ask(req("a")))).isEqualTo("blocked");
      assertThat(sluice.handshakeStatus("/", "X-Forwarded-For: 192.0.2.7")).isEqualTo(403);
      assertThat(outcome(other.ask(note(friend)))).isEqualTo("blocked");
      assertThat(outcome(other.ask(note(stranger)))).isEqualTo("ok");
      assertThat(sluice.metric("sluice_decisions_total", "outcome=blocked")).isEqualTo(3);
    }
  }

  @Test
  void anIpv6RangeHoldsNoIpv4Address() {
    sluice =
        TestSluice.start(
            """
            client_ip: { trusted_proxies: [127.0.0.1, "::/0"] }
            groups: { v6: { ips: ["::/0"] } }
            routes: [{ upstream: "%s", block: v6 }]
            """
                .formatted(relay.url()));
    assertThat(sluice.handshakeStatus("/", "X-Forwarded-For: 2001:db8::1")).isEqualTo(403);
    assertThat(sluice.handshakeStatus("/", "X-Forwarded-For: 192.0.2.7")).isEqualTo(101);
    assertThat(sluice.handshakeStatus("/", "X-Forwarded-For: 2001:db8::1, 192.0.2.7"))
        .isEqualTo(101);
  }

  @Test
  void aFileOfKeysAndRangesLoadsAndReloads() throws IOException {
    Path file = folder.resolve("trusted.txt");
    var random = new Random(1);
    byte[] key = new byte[32];
    try (var out = Files.newBufferedWriter(file)) {
      out.write(
          "\uFEFF# a web of trust\r\n\r\n  "
              + friend.pubkey()
              + "  # a friend\r\n198.51.100.0/24\n");
      for (int i = 1; i < 1_000; i++) {
        random.nextBytes(key);
        out.write(HexFormat.of().formatHex(key) + "\n");
      }
    }
    String config =
        TestSluice.config(relay, "writers: trusted", "limits: []")
            + "groups: { trusted: { file: '"
            + file
            + "' } }";
    sluice = TestSluice.start(config);
    assertThat(accepted(sluice.connect(), i -> note(friend))).isEqualTo(10);
    assertThat(accepted(sluice.connect(), i -> note(Signer.random()))).isZero();
    assertThat(accepted(sluice.connectFrom("198.51.100.1"), i -> note(stranger))).isEqualTo(10);

    Files.writeString(file, stranger.pubkey(), UTF_16LE);
    sluice.reload(config);
    assertThat(accepted(sluice.connect(), i -> note(friend))).isZero();
    assertThat(accepted(sluice.connect(), i -> note(stranger))).isEqualTo(10);
  }

  @Test
  void aBadLineIsNamedWithItsNumberAndASecretKeyIsNotShown() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("keys.txt"),
            friend.pubkey() + "\nnpub1short\n\nnsec1hunter2\n10.0.0.0/33\n");
    assertThatThrownBy(
            () ->
                TestSluice.start(
                    TestSluice.config(relay) + "groups: { g: { file: '" + file + "' } }"))
        .hasMessageContainingAll(
            "keys.txt:2: \"npub1short\" is a mistyped npub",
            "keys.txt:4: \"nsec1***\" is a secret key",
            "keys.txt:5: ")
        .hasMessageNotContaining("hunter2");
  }

  @ParameterizedTest
  @CsvSource({
    "friends,       true,  true,  auth-required",
    "friends,       false, true,  restricted",
    "friends,       true,  false, restricted",
    "authenticated, true,  false, auth-required",
    "authenticated, false, false, restricted",
    "office,        true,  true,  restricted"
  })
  void aClientIsAskedToAuthenticateOnlyIfItHasAChallengeAndAKeyCouldHelp(
      String group, boolean challenged, boolean hostNamed, String outcome) {
    relay.greet(challenged ? "[\"AUTH\",\"c\"]" : "[\"NOTICE\",\"hello\"]");
    sluice =
        TestSluice.start(
            config(
                    "writers: " + group,
                    "readers: " + group,
                    hostNamed ? "host: relay.example.com" : "")
                .replace("groups: {", "groups: { office: { ips: 10.0.0.1 },"));
    try (TestSocket client = sluice.connect()) {
      client.next();
      assertThat(outcomes(client.ask(List.of(note(stranger), req("a")))))
          .isEqualTo(Map.of(outcome, 2));
    }
  }
}
