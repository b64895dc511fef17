package nostr.sluice.proxy.session;

import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.outcome;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import nostr.sluice.testing.Frame;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** No frame is lost at the end of a connection, and each side learns why it ended. */
class ClosingTest {
  @AutoClose final TestRelay relay = new TestRelay().manual();

  @AutoClose
  final TestSluice sluice =
      TestSluice.start(TestSluice.config(relay, "limits: []", "caps: { message_bytes: 1KiB }"));

  @AutoClose final TestSocket client = sluice.connect();
  final TestSocket relaySide = relay.nextConnection();

  @AfterEach
  void nothingIsLeftOpen() {
    client.close();
    relaySide.close();
    await().until(() -> sluice.metric("sluice_connections") == 0);
  }

  @Test
  void aClientsLastMessageIsAnsweredAndItsCloseCodeCrosses() {
    client.send(Frame.text(req("a")), Frame.close(4001, "bye"));
    assertThat(relaySide.next()).isEqualTo(req("a"));
    assertThat(relaySide.nextClose()).isEqualTo("4001 bye");

    relaySide.send(Frame.text(eose("a")), Frame.close(4001, "bye"));
    assertThat(client.next()).isEqualTo(eose("a"));
    assertThat(client.nextClose()).isEqualTo("4001 bye");
    client.awaitEnd();
  }

  @Test
  void theRelaysLastMessageAndCloseCodeCross() {
    relaySide.send(Frame.text("[\"NOTICE\",\"bye\"]"), Frame.close(1008, "not welcome"));
    assertThat(client.next()).isEqualTo("[\"NOTICE\",\"bye\"]");
    assertThat(client.nextClose()).isEqualTo("1008 not welcome");
    assertThat(relaySide.nextClose()).isEqualTo("1008 not welcome");
  }

  @Test
  void aCloseWithoutACodeStaysWithoutOne() {
    client.send(Frame.of(Frame.FIN | Frame.CLOSE, ""));
    assertThat(relaySide.nextClose()).isEqualTo("none");
  }

  @Test
  void aClientThatJustLeavesStillGetsItsMessagesThrough() {
    List<String> requests = many(500, i -> req("s" + i));
    client.send(requests).close();
    assertThat(relaySide.next(500)).isEqualTo(requests);
    assertThat(relaySide.nextClose()).isEqualTo("1001");
  }

  @Test
  void aRelayThatDiesInTheMiddleOfAnEventIsA1011AndNeverA1006() {
    byte[] cut = Arrays.copyOf(Frame.text("[\"EVENT\",\"a\",{}]").encode(false), 14);
    relaySide.send(eose("a")).write(cut).close();
    assertThat(client.next()).isEqualTo(eose("a"));
    assertThat(client.nextClose()).isEqualTo("1011 lost the connection to the relay");
  }

  @Test
  void aRelayThatSends1006HasBrokenTheProtocol() {
    relaySide.send(Frame.close(1006, ""));
    assertThat(client.nextClose()).startsWith("1011");
  }

  @Test
  void aRelayThatLeavesWithoutAnsweringACloseIsNoError() {
    client.send(Frame.close(1000, ""));
    relaySide.nextClose();
    relaySide.close();
    assertThat(client.nextClose()).isEqualTo("1000");
  }

  @Test
  void aMessageOverTheCapEndsInANoticeAnd1009() {
    String largest = req("x".repeat(1024 - req("").length()));
    client.send(largest, largest + " ");
    assertThat(relaySide.next()).isEqualTo(largest);
    assertThat(client.next())
        .isEqualTo("[\"NOTICE\",\"invalid: a message may have at most 1024 bytes\"]");
    assertThat(client.nextClose()).startsWith("1009");
    assertThat(relaySide.nextClose()).isEqualTo("1001");
  }

  @Test
  void theCapCountsAllFragmentsTogether() {
    client.send(
        Frame.of(Frame.TEXT, "x".repeat(600)), Frame.of(Frame.CONTINUATION, "x".repeat(600)));
    assertThat(outcome(client.next())).isEqualTo("invalid");
    assertThat(client.nextClose()).startsWith("1009");
  }

  static Stream<byte[]> brokenFrames() {
    return Stream.of(
        Frame.text("[\"PING\"]").encode(false),
        Frame.of(Frame.FIN | Frame.CONTINUATION, "x").encode(true),
        Frame.of(Frame.FIN | Frame.COMPRESSED | Frame.TEXT, "x").encode(true),
        Frame.of(Frame.FIN | 3, "x").encode(true),
        Frame.of(Frame.PING, "x").encode(true),
        Frame.of(Frame.FIN | Frame.PING, "x".repeat(126)).encode(true),
        Frame.close(1006, "").encode(true));
  }

  @ParameterizedTest
  @MethodSource("brokenFrames")
  void aBrokenFrameIsA1002AndNeverReachesTheRelay(byte[] frame) {
    assertThat(client.write(frame).nextClose()).startsWith("1002");
    assertThat(relaySide.nextClose()).isEqualTo("1001");
  }
}
