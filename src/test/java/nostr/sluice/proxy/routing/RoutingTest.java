package nostr.sluice.proxy.routing;

import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;

import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RoutingTest {
  @AutoClose final TestRelay relay = new TestRelay();

  @AutoClose
  final TestSluice sluice =
      TestSluice.start(
          """
          routes:
            - { name: inbox, host: a.example, path: /inbox, upstream: RELAY/private, limits: [] }
            - { name: root, host: a.example, path: /chat/, upstream: RELAY/, limits: [] }
            - { name: a, host: A.example, upstream: RELAY, limits: &one [{ name: r, type: req, per: ip, rate: 1/min }] }
            - { name: b, host: b.example, upstream: RELAY/base, preserve_host: false, limits: *one }
          """
              .replace("RELAY", relay.url()));

  @ParameterizedTest
  @CsvSource({
    "a.example, /inbox, inbox, /private",
    "A.EXAMPLE.:443, /inbox/x%20y/?q=1, inbox, /private/x%20y/?q=1",
    "a.example, //inbox, inbox, /private",
    "a.example, /%69nbox, inbox, /private",
    "a.example, /inbox%2Fx, inbox, /private/x",
    "a.example, /x/../inbox, inbox, /private",
    "a.example, /x/%2e%2e/inbox, inbox, /private",
    "a.example, /x\\..\\inbox, inbox, /private",
    "a.example, /inbox/../x, a, /x",
    "a.example, /inboxes, a, /inboxes",
    "a.example, /chat, root, /",
    "a.example, /chat/x, root, /x",
    "b.example, /, b, /base",
    "b.example, /../../x, b, /base/x"
  })
  void theFirstRouteThatMatchesTheNormalisedPathWins(
      String host, String path, String route, String forwarded) {
    assertThat(sluice.handshakeStatus(path, "Host: " + host)).isEqualTo(101);
    assertThat(relay.lastRequest().target()).isEqualTo(forwarded);
    assertThat(sluice.metric("sluice_decisions_total", "route=" + route, "type=connect"))
        .isEqualTo(1);
  }

  @Test
  void aPathMayHaveThousandsOfSegments() {
    assertThat(sluice.handshakeStatus("/inbox" + "/a".repeat(2_000), "Host: a.example"))
        .isEqualTo(101);
  }

  /** Some relays would read it as /inbox, and others would not. */
  @Test
  void aPathWithAFragmentIsRefused() {
    assertThat(sluice.handshakeStatus("/inbox#x", "Host: a.example")).isEqualTo(400);
  }

  @Test
  void noMatchIsA404() {
    assertThat(sluice.handshakeStatus("/", "Host: c.example")).isEqualTo(404);
  }

  @Test
  void eachRouteHasItsOwnCountersAndItsOwnHostHeader() {
    try (TestSocket a = sluice.connect("Host: a.example")) {
      assertThat(a.ask(req("s"))).isEqualTo(eose("s"));
      assertThat(relay.lastRequest().header("Host")).isEqualTo("a.example");
    }
    try (TestSocket b = sluice.connect("Host: b.example")) {
      assertThat(b.ask(req("s"))).isEqualTo(eose("s"));
      assertThat(relay.lastRequest().header("Host")).isEqualTo("127.0.0.1:" + relay.port());
    }
  }
}
