package nostr.sluice.proxy.session;

import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.ok;
import static nostr.sluice.testing.NostrMessages.outcome;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import nostr.sluice.config.load.Flag;
import nostr.sluice.nostr.Hex;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.Frame;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Within its limits, a client cannot tell that Sluice is there. */
class PassThroughTest {
  @AutoClose final TestRelay relay = new TestRelay();
  @AutoClose final TestSluice sluice = TestSluice.limiting(relay);
  final Signer alice = Signer.random();

  @Test
  void messagesCrossByteForByteInBothDirections() {
    relay.manual();
    List<String> up =
        List.of(
            note(alice), " [ \"REQ\" , \"\\u00e9é😀\" , { \"kinds\" : [ 1 ] } ]\n", "[\"PING\"]");
    List<String> down =
        List.of(
            "[\"EVENT\",\"a\",{\"x\":1.0}]",
            "[ \"EOSE\" , \"a\" ]\n",
            "not JSON",
            "",
            "[\"NEW\",1e0]");
    try (TestSocket client = sluice.connect()) {
      TestSocket relaySide = relay.nextConnection();
      client.send(up);
      assertThat(relaySide.next(up.size())).isEqualTo(up);
      relaySide.send(down);
      assertThat(client.next(down.size())).isEqualTo(down);
    }
  }

  @Test
  void fiveHundredClientsAtOnceEachGetTheRelaysFirstFrame() throws Exception {
    relay.greet("[\"AUTH\",\"first\"]");
    ExecutorService threads = Executors.newFixedThreadPool(100);
    Callable<TestSocket> connect = sluice::connect;
    var clients = new ArrayList<TestSocket>();
    for (var client : threads.invokeAll(Collections.nCopies(500, connect))) {
      clients.add(client.get());
    }
    threads.shutdown();

    assertThat(clients.stream().map(TestSocket::next))
        .hasSize(500)
        .containsOnly("[\"AUTH\",\"first\"]");
    assertThat(relay.openConnections()).isEqualTo(500);
    assertThat(sluice.metric("sluice_connections")).isEqualTo(500);
    clients.forEach(TestSocket::close);
    await().until(() -> sluice.metric("sluice_connections") == 0 && relay.openConnections() == 0);
  }

  @Test
  void aFollowListOf250KilobytesPasses() {
    var tags = IntStream.range(0, 3500).mapToObj(i -> List.of("p", Hex.random(32))).toList();
    String follows = event(alice.sign(3, Instant.now(), tags, ""));
    try (var limited = TestSluice.start(TestSluice.config(relay));
        TestSocket client = limited.connect()) {
      assertThat(follows.length()).isGreaterThan(250_000);
      assertThat(client.ask(follows)).isEqualTo(ok(follows));
      assertThat(relay.received()).containsExactly(follows);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"EVENT", "NEG-MSG"})
  void aRelayMessageOf16MebibytesPasses(String verb) {
    String huge = "[\"" + verb + "\",\"a\",\"" + "x".repeat(16 << 20) + "\"]";
    relay.onMessage((relaySide, message) -> relaySide.send(huge, eose("a")));
    try (TestSocket client = sluice.connect()) {
      assertThat(client.ask(req("a")).equals(huge)).isTrue();
      assertThat(client.next()).isEqualTo(eose("a"));
    }
  }

  @Test
  void aMessageWhoseFirstFragmentIsEmptyCrossesInBothDirections() {
    relay.manual();
    Frame[] fragments = {
      Frame.of(Frame.TEXT, ""), Frame.of(Frame.CONTINUATION, "[\"PI"), Frame.of(Frame.FIN, "NG\"]")
    };
    try (TestSocket client = sluice.connect()) {
      TestSocket relaySide = relay.nextConnection();
      client.send(fragments);
      assertThat(relaySide.next()).isEqualTo("[\"PING\"]");
      relaySide.send(fragments);
      assertThat(client.next()).isEqualTo("[\"PING\"]");
    }
  }

  @Test
  void aBinaryMessageStaysBinary() {
    relay.manual();
    try (TestSocket client = sluice.connect()) {
      client.send(Frame.of(Frame.FIN | Frame.BINARY, req("a")));
      Frame arrived = relay.nextConnection().nextMessage();
      assertThat(arrived.opcode()).isEqualTo(Frame.BINARY);
      assertThat(arrived.asText()).isEqualTo(req("a"));
    }
  }

  @Test
  void sluiceAnswersEachSidesPingsWithTheirPayload() {
    relay.manual();
    try (TestSocket client = sluice.connect()) {
      TestSocket relaySide = relay.nextConnection();
      for (TestSocket end : List.of(client, relaySide)) {
        Frame pong = end.send(Frame.of(Frame.FIN | Frame.PING, "echo me")).nextFrame();
        assertThat(pong.opcode()).isEqualTo(Frame.PONG);
        assertThat(pong.asText()).isEqualTo("echo me");
      }
      client.send(req("a"));
      assertThat(relaySide.nextFrame().asText()).isEqualTo(req("a"));
      relaySide.send(eose("a"));
      assertThat(client.nextFrame().asText()).isEqualTo(eose("a"));
    }
  }

  @Test
  void aRefusalWaitsForTheEndOfTheMessageThatIsPassing() {
    relay.manual();
    byte[] large = Frame.text("[\"EVENT\",\"" + "x".repeat(200_000) + "\"]").encode(false);
    try (TestSocket client = sluice.connect()) {
      TestSocket relaySide = relay.nextConnection().write(Arrays.copyOf(large, 100_000));
      await().until(() -> sluice.metric("sluice_bytes_total", "direction=to_client") == 100_000);
      client.send("nonsense", req("a"));
      assertThat(relaySide.next()).isEqualTo(req("a"));
      relaySide.write(Arrays.copyOfRange(large, 100_000, large.length));

      assertThat(client.next()).hasSize(200_012).endsWith("x\"]");
      assertThat(outcome(client.next())).isEqualTo("invalid");
    }
  }

  @Test
  void clientAndRelayMayBothUseIpv6() {
    try (var relaySide = new TestRelay("::1", 0);
        var proxy =
            TestSluice.start(
                "routes: [{upstream: 'ws://[::1]:" + relaySide.port() + "'}]",
                Map.of(Flag.LISTEN, "[::1]:0"));
        TestSocket client = proxy.connect("Host: [::1]:7447")) {
      assertThat(client.ask(req("a"))).isEqualTo(eose("a"));
      assertThat(relaySide.lastRequest().header("X-Real-IP")).isEqualTo("::1");
    }
  }
}
