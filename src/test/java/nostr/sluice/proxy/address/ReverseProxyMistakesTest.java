package nostr.sluice.proxy.address;

import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.outcome;
import static nostr.sluice.testing.NostrMessages.outcomes;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import nostr.sluice.testing.LogCapture;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A reverse proxy whose clients cannot be told apart is never banned, and the operator is told what
 * to do.
 */
class ReverseProxyMistakesTest {
  private static final String BANS = "bans: { after: 3/min }\n";

  @AutoClose final LogCapture log = new LogCapture();
  @AutoClose final TestRelay relay = new TestRelay();
  @AutoClose TestSluice sluice;

  private String config(String clientIp) {
    return BANS
        + "client_ip: {%s}\nroutes: [{ upstream: '%s', limits: [{ name: r, type: req, per: ip, rate: 1/hour }] }]"
            .formatted(clientIp, relay.url());
  }

  private List<Object> warnings() {
    return sluice.api("GET /api/status").getJsonArray("warnings").stream().toList();
  }

  private TestSocket through(String proxyLine) {
    return sluice.openSocket().write(proxyLine + "\r\n").upgrade("/");
  }

  @ParameterizedTest
  @ValueSource(strings = {"X-Forwarded-For", "X-Real-IP"})
  void aReverseProxyThatIsNotTrustedIsNotBannedAndShowsUntilItIs(String header) {
    sluice = TestSluice.start(config(""));
    try (TestSocket flooder = sluice.connect(header + ": 192.0.2.1")) {
      flooder.ask(many(20, i -> "bad"));
    }

    assertThat(sluice.handshakeStatus("/", header + ": 192.0.2.2")).isEqualTo(101);
    assertThat(warnings())
        .singleElement()
        .asString()
        .contains("127.0.0.1 sends " + header, "add it there");
    assertThat(log.lines("add it there")).hasSize(1);

    sluice.reload(config("trusted_proxies: 127.0.0.1"));
    assertThat(warnings()).isEmpty();
  }

  @Test
  void theBanOfALocalClientSparesTheReverseProxyOnItsAddress() {
    sluice = TestSluice.start(config(""));
    try (TestSocket local = sluice.connect()) {
      local.ask(many(4, i -> "bad"));
    }

    assertThat(sluice.handshakeStatus("/")).isEqualTo(429);
    assertThat(sluice.statusFrom("192.0.2.2")).isEqualTo(101);
  }

  @Test
  void aTrustedProxyThatNamesNoClientShowsWithTheRemedy() {
    sluice = TestSluice.start(config("trusted_proxies: 127.0.0.1"));
    sluice.connectFrom("192.0.2.1").close();
    try (TestSocket healthCheck = sluice.openSocket().request("GET / HTTP/1.1")) {
      healthCheck.readHead();
    }
    assertThat(warnings()).isEmpty();

    sluice.connect("X-Real-IP: 192.0.2.1").close();

    assertThat(warnings())
        .singleElement()
        .asString()
        .contains("sends no address in X-Forwarded-For", "set client_ip.header to X-Real-IP");
    assertThat(log.lines("sends no address")).hasSize(1);
  }

  @Test
  void theConfigsOwnWarningsShowToo() {
    sluice = TestSluice.start(config("header: X-Real-IP"));

    assertThat(warnings()).singleElement().asString().contains("client_ip.header: is ignored");
  }

  @Test
  void eachTorCircuitIsAnAddressAndAllAreOneSubnet() {
    String circuit = "PROXY TCP6 fc00:dead:beef:4dad::0:%d ::1 666 80";
    sluice =
        TestSluice.start(
            config("trusted_proxies: 127.0.0.1, proxy_protocol: true")
                .replace(
                    "1/hour }", "1/hour }, { name: all, type: count, per: subnet, rate: 1/hour }"));
    try (TestSocket one = through(circuit.formatted(1));
        TestSocket two = through(circuit.formatted(2))) {
      assertThat(outcomes(one.ask(List.of("[\"COUNT\",\"c\",{}]", req("a")))))
          .isEqualTo(Map.of("ok", 2));
      one.ask(many(4, i -> req("s" + i)));
      one.next();
      assertThat(one.nextClose()).isEqualTo("1008 banned");

      assertThat(two.ask(req("a"))).isEqualTo(eose("a"));
      assertThat(outcome(two.ask("[\"COUNT\",\"c\",{}]"))).isEqualTo("rate-limited");
    }
  }

  @Test
  void anUntrustedProxyBeforeATrustedOneIsNotBannedAndShows() {
    sluice = TestSluice.start(config("trusted_proxies: 127.0.0.1"));
    try (TestSocket flooder = sluice.connectFrom("192.0.2.1, 172.17.0.1")) {
      flooder.ask(many(20, i -> "bad"));
    }

    assertThat(sluice.statusFrom("192.0.2.2, 172.17.0.1")).isEqualTo(101);
    assertThat(warnings()).singleElement().asString().contains("172.17.0.1 sends X-Forwarded-For");
  }
}
