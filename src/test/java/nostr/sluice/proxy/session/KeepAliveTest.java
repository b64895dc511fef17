package nostr.sluice.proxy.session;

import static java.time.Duration.ofMillis;
import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.UncheckedIOException;
import java.net.SocketTimeoutException;
import java.util.stream.Stream;
import nostr.sluice.testing.Frame;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** A peer that falls silent is noticed, and one that is merely quiet is left alone. */
class KeepAliveTest {
  @AutoClose final TestRelay relay = new TestRelay();
  @AutoClose final TestSluice sluice = TestSluice.start(idle("1500ms"));

  @AfterEach
  void nothingIsLeftOpen() {
    await().until(() -> sluice.metric("sluice_connections") == 0);
  }

  @Test
  void quietPeersThatAnswerPingsOutliveEveryTimeout() {
    sluice.reload(idle("1500ms").replace(" idle:", " handshake: 1500ms, relay: 1500ms, idle:"));
    try (TestSocket client = sluice.connect()) {
      for (int i = 0; i < 3; i++) {
        Frame ping = client.nextFrame();
        assertThat(ping.opcode()).isEqualTo(Frame.PING);
        client.send(new Frame(Frame.FIN | Frame.PONG, ping.payload()));
      }
      assertThat(client.ask(req("a"))).isEqualTo(eose("a"));
    }
  }

  @Test
  void aSilentClientIsDroppedAndTheRelayIsTold() {
    relay.manual();
    try (TestSocket client = sluice.connect();
        TestSocket relaySide = relay.nextConnection()) {
      assertThat(relaySide.nextClose()).isEqualTo("1001");
      client.awaitEnd();
    }
  }

  @Test
  void aHungRelayIsA1011() {
    relay.manual();
    try (TestSocket client = sluice.connect()) {
      assertThat(client.send(req("a")).nextClose())
          .isEqualTo("1011 lost the connection to the relay");
    }
  }

  @Test
  void aRelayThatRestartsIsA1011AndThenServesAgain() {
    try (TestSocket client = sluice.connect()) {
      relay.close();
      assertThat(client.nextClose()).startsWith("1011");
    }
    try (var restarted = new TestRelay("127.0.0.1", relay.port());
        TestSocket client = sluice.connect()) {
      assertThat(client.ask(req("a"))).isEqualTo(eose("a"));
      assertThat(restarted.received()).hasSize(1);
    }
  }

  @Test
  void pingsDoNotKeepAliveAMessageThatNeverEnds() {
    try (TestSocket client = sluice.connect().send(Frame.of(Frame.TEXT, "["))) {
      assertThatThrownBy(client::nextMessage)
          .isInstanceOf(UncheckedIOException.class)
          .cause()
          .isNotInstanceOf(SocketTimeoutException.class);
    }
  }

  @Test
  void pingsDoNotKeepAliveAClientThatNeverReads() {
    String event = "[\"EVENT\",\"" + "x".repeat(60_000) + "\"]";
    relay.onMessage(
        (relaySide, request) -> Stream.generate(() -> event).limit(2_000).forEach(relaySide::send));
    try (TestSocket client = sluice.connect().send(req("a"))) {
      await()
          .pollInterval(ofMillis(250))
          .untilAsserted(
              () ->
                  assertThatThrownBy(() -> client.send(Frame.of(Frame.FIN | Frame.PING, "")))
                      .isNotNull());
    }
  }

  private String idle(String timeout) {
    return TestSluice.config(relay) + "timeouts: { idle: " + timeout + " }";
  }
}
