package nostr.sluice.proxy.inbound;

import static java.nio.charset.StandardCharsets.UTF_8;
import static nostr.sluice.testing.NostrMessages.outcome;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.Optional;
import java.util.stream.Stream;
import nostr.sluice.net.IpAddress;
import nostr.sluice.testing.LogCapture;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A load balancer names the client in a PROXY header, and only a trusted one is believed. */
class ProxyProtocolTest {
  private static final String V2 = "0d0a0d0a000d0a515549540a";

  @AutoClose final LogCapture log = new LogCapture();
  @AutoClose final TestRelay relay = new TestRelay();
  @AutoClose final TestSluice sluice = TestSluice.start(trusting("127.0.0.1"));

  static Stream<Arguments> headers() {
    return Stream.of(
        arguments(from("192.0.2.7"), "192.0.2.7"),
        arguments("PROXY TCP6 2001:db8::7 2001:db8::1 5000 443\r\n".getBytes(UTF_8), "2001:db8::7"),
        arguments("PROXY TCP4 192.0.2.7 192.0.2.1 0 0\r\n".getBytes(UTF_8), "192.0.2.7"),
        // As Tor sends it.
        arguments(
            "PROXY TCP6 fc00:dead:beef:4dad::0:1 ::1 666 80\r\n".getBytes(UTF_8),
            "fc00:dead:beef:4dad::1"),
        arguments(hex(V2 + "2111000c" + "c0000207c000020100000000"), "192.0.2.7"),
        arguments(
            hex(V2 + "21210024" + "20010db8%024x".formatted(7) + "00".repeat(20)), "2001:db8::7"),
        arguments(hex(V2 + "2111ffff" + "c0000207" + "00".repeat(0xffff - 4)), "192.0.2.7"),
        // A client on a Unix socket, which must not pass for the balancer.
        arguments(hex(V2 + "213100d8" + "00".repeat(216)), "::"),
        arguments("PROXY UNKNOWN\r\n".getBytes(UTF_8), "127.0.0.1"),
        arguments(hex(V2 + "2111000c" + "c0000207c0000201138801bb"), "192.0.2.7"),
        // With an extension behind the addresses, as cloud load balancers send.
        arguments(hex(V2 + "21110011" + "c0000207c0000201138801bb" + "ea00020178"), "192.0.2.7"),
        // The balancer's own health check.
        arguments(hex(V2 + "20000000"), "127.0.0.1"));
  }

  @ParameterizedTest
  @MethodSource("headers")
  void theHeaderNamesTheClient(byte[] header, String address) {
    assertThat(firstAnswer(header)).isEqualTo("ok");
    assertThat(relay.lastRequest().header("X-Real-IP")).isEqualTo(address);
  }

  @ParameterizedTest
  @MethodSource("headers")
  void aHeaderMayComeByteByByte(byte[] header, String address) {
    var named = new ArrayList<Optional<IpAddress>>();
    var socket = new EmbeddedChannel(new ProxyProtocolDecoder(named::add));
    for (byte next : header) {
      assertThat(named).isEmpty();
      socket.writeInbound(Unpooled.wrappedBuffer(new byte[] {next}));
    }
    assertThat(named.get(0).map(IpAddress::toString).orElse("127.0.0.1")).isEqualTo(address);
    assertThat(socket.finish()).as("bytes were left over").isFalse();
  }

  @Test
  void eachNamedClientHasItsOwnBudgetWhateverItsOwnHeadersSay() {
    assertThat(firstAnswer(from("192.0.2.7"))).isEqualTo("ok");
    assertThat(firstAnswer(from("192.0.2.7"), "X-Forwarded-For: 192.0.2.9"))
        .isEqualTo("rate-limited");
    assertThat(firstAnswer(from("192.0.2.8"))).isEqualTo("ok");
  }

  @Test
  void anUntrustedPeerCannotNameAnyone() {
    sluice.reload(trusting("192.0.2.0/24"));
    assertThat(firstAnswer(from("192.0.2.7"), "X-Forwarded-For: 198.51.100.1")).isEqualTo("ok");
    assertThat(firstAnswer(from("192.0.2.8"))).isEqualTo("rate-limited");
    assertThat(relay.lastRequest().header("X-Real-IP")).isEqualTo("127.0.0.1");
    assertThat(log.lines("127.0.0.1 sends the PROXY protocol")).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "PROXY TCP4 nobody 192.0.2.1 1 2\r\n", "PROXY TCP4 192.0.2.7\r\n", "\r\n\r\n"})
  void aConnectionWithoutAGoodHeaderIsClosedQuietly(String header) {
    try (TestSocket client = sluice.openSocket()) {
      client.write(header + "GET / HTTP/1.1\r\nHost: relay.example.com\r\n\r\n").awaitEnd();
    }
    assertThat(relay.requests()).isEmpty();
    assertThat(log.lines("Exception")).isEmpty();
  }

  @Test
  void aHeaderThatNeverEndsIsClosed() {
    try (var hasty = TestSluice.start(trusting("127.0.0.1") + "timeouts: { handshake: 200ms }");
        TestSocket client = hasty.openSocket()) {
      client.write("PROXY TCP4 ").awaitEnd();
    }
  }

  private String firstAnswer(byte[] header, String... headers) {
    try (TestSocket client = sluice.openSocket()) {
      return outcome(client.write(header).upgrade("/", headers).ask(req("a")));
    }
  }

  private String trusting(String range) {
    return TestSluice.config(relay, "limits: [{ name: reads, type: req, per: ip, rate: 1/hour }]")
        .replace("[127.0.0.1]", "[" + range + "], proxy_protocol: true");
  }

  private static byte[] from(String address) {
    return ("PROXY TCP4 " + address + " 192.0.2.1 5000 443\r\n").getBytes(UTF_8);
  }

  private static byte[] hex(String digits) {
    return HexFormat.of().parseHex(digits);
  }
}
