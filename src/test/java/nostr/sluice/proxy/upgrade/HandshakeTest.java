package nostr.sluice.proxy.upgrade;

import static java.time.Duration.ofSeconds;
import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CompletableFuture;
import nostr.sluice.testing.HttpHead;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HandshakeTest {
  @AutoClose final TestRelay relay = new TestRelay();

  @AutoClose final TestSluice sluice = TestSluice.start(TestSluice.config(relay, "limits: []"));

  @Test
  void theRequestCrossesUnchanged() {
    String[] headers = {
      "Origin: https://app.example",
      "User-Agent: test/1.0",
      "Authorization: Nostr abc",
      "Sec-WebSocket-Protocol: nostr, other",
      "Host: relay.example.com:8443"
    };
    try (TestSocket client = sluice.openSocket().upgrade("/a%20b//c/?x=%2F&y", headers)) {
      HttpHead seen = relay.lastRequest();
      assertThat(seen.target()).isEqualTo("/a%20b//c/?x=%2F&y");
      assertThat(
              seen.headers().entries().stream()
                  .map(header -> header.getKey() + ": " + header.getValue()))
          .contains(headers);
      assertThat(client.head().header("Sec-WebSocket-Protocol")).isEqualTo("nostr");
      assertThat(client.head().header("Sec-WebSocket-Accept"))
          .isEqualTo("s3pPLMBiTxaQ9kYGzzhZRbK+xOo=");
    }
  }

  @Test
  void firefoxsSpellingIsAnUpgrade() {
    assertThat(sluice.handshakeStatus("/", "Connection: keep-alive, Upgrade", "Upgrade: WebSocket"))
        .isEqualTo(101);
  }

  @Test
  void compressionIsOffUnlessItIsSet() {
    try (TestSocket client = sluice.connect("Sec-WebSocket-Extensions: permessage-deflate")) {
      assertThat(client.head().header("Sec-WebSocket-Extensions")).isNull();
      assertThat(relay.lastRequest().header("Sec-WebSocket-Extensions")).isNull();
    }
  }

  @Test
  void aRelaysRefusalKeepsItsStatusHeadersAndBody() {
    relay.onRequest(
        relaySide ->
            relaySide.write(
                "HTTP/1.1 402 Payment Required\r\nLink: </pay>\r\nContent-Length: 6\r\n\r\npay up"));
    try (TestSocket client = sluice.openSocket().upgrade("/")) {
      assertThat(client.head().status()).isEqualTo(402);
      assertThat(client.head().header("Link")).isEqualTo("</pay>");
      assertThat(client.body()).isEqualTo("pay up");
    }
  }

  @Test
  void aDeadRelayIsA502UntilItIsBack() {
    relay.close();
    assertThat(sluice.handshakeStatus("/")).isEqualTo(502);
    try (var restarted = new TestRelay("127.0.0.1", relay.port());
        TestSocket client = sluice.connect()) {
      assertThat(client.ask(req("a"))).isEqualTo(eose("a"));
      assertThat(restarted.received()).containsExactly(req("a"));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "SSH-2.0-OpenSSH\r\n\r\n",
        "HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\n\r\n"
      })
  void somethingThatIsNoRelayIsA502(String answer) {
    relay.onRequest(relaySide -> relaySide.write(answer).close());
    assertThat(sluice.handshakeStatus("/")).isEqualTo(502);
  }

  @Test
  void aHungRelayIsA504AndIsLetGo() {
    sluice.reload(TestSluice.config(relay) + "timeouts: { relay: 1s }");
    var released = new CompletableFuture<String>();
    relay.onRequest(relaySide -> released.complete(relaySide.rest()));
    assertThat(sluice.handshakeStatus("/")).isEqualTo(504);
    assertThat(released).succeedsWithin(TestSocket.TIMEOUT).isEqualTo("");
  }

  @Test
  void aMalformedHandshakeNeverReachesTheRelay() {
    assertThat(sluice.handshakeStatus("/", "Connection: close")).isEqualTo(400);
    assertThat(sluice.handshakeStatus("/", "Sec-WebSocket-Version: 8")).isEqualTo(426);
    assertThat(sluice.handshakeStatus("/", "Host: a b")).isEqualTo(400);
    assertThat(sluice.handshakeStatus("/", "Host: a", "Host: b")).isEqualTo(400);
    assertThat(sluice.handshakeStatus("/%zz")).isEqualTo(400);
    assertThat(relay.requests()).noneMatch(request -> request.headers().contains("X-Real-IP"));
  }

  @Test
  void aConnectOverTheLimitIsA429BeforeSluiceConnectsToTheRelay() {
    try (var limited =
        TestSluice.limiting(relay, "{name: connects, type: connect, per: ip, rate: 1/min}")) {
      limited.connectFrom("192.0.2.1").close();
      try (TestSocket refused =
          limited.openSocket().upgrade("/again", "X-Forwarded-For: 192.0.2.1")) {
        assertThat(refused.head().status()).isEqualTo(429);
        assertThat(refused.head().header("Retry-After")).isEqualTo("33");
        assertThat(refused.rest()).isEqualTo("rate-limited: slow down (connects); retry in 33s\n");
      }
      assertThat(relay.requests()).noneMatch(request -> request.target().equals("/again"));

      limited.advance(ofSeconds(33));
      limited.connectFrom("192.0.2.1").close();
    }
  }
}
