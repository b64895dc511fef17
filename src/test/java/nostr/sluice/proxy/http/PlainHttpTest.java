package nostr.sluice.proxy.http;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.UncheckedIOException;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import nostr.sluice.nostr.Hex;
import nostr.sluice.testing.HttpHead;
import nostr.sluice.testing.LogCapture;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PlainHttpTest {
  @AutoClose final TestRelay relay = new TestRelay();

  @AutoClose final TestSluice sluice = TestSluice.start(TestSluice.config(relay, "limits: []"));

  @AutoClose final TestSocket client = sluice.openSocket();

  @Test
  void nip11PassesWithItsCorsHeadersAndTheConnectionIsKept() {
    for (int i = 0; i < 2; i++) {
      client
          .request("GET /?a=b HTTP/1.1", "Accept: application/nostr+json", "Connection: Upgrade")
          .readHead();
      assertThat(client.head().status()).isEqualTo(200);
      assertThat(client.head().header("Access-Control-Allow-Origin")).isEqualTo("*");
      assertThat(client.body()).startsWith("{\"name\":\"test\",");
    }
    HttpHead seen = relay.lastRequest();
    assertThat(seen.line()).isEqualTo("GET /?a=b HTTP/1.1");
    assertThat(seen.headers().getAll("Accept")).containsExactly("application/nostr+json");
    assertThat(seen.headers().getAll("Host")).containsExactly("relay.example.com");
    assertThat(seen.headers().getAll("X-Forwarded-For")).containsExactly("127.0.0.1");
  }

  @Test
  void anUploadStreamsThroughAndSoDoesItsAnswer() {
    relay.onRequest(
        relaySide -> {
          String body = relaySide.write("HTTP/1.1 100 Continue\r\n\r\n").body();
          relaySide
              .write("HTTP/1.1 201 Created\r\nContent-Length: " + body.length() + "\r\n\r\n" + body)
              .close();
        });
    String blob = Hex.random(2 << 20);
    client.request(
        "PUT /upload HTTP/1.1", "Content-Length: " + blob.length(), "Expect: 100-continue");
    assertThat(client.readHead().head().status()).isEqualTo(100);
    assertThat(client.write(blob).readHead().head().status()).isEqualTo(201);
    assertThat(client.body().equals(blob)).isTrue();
  }

  @Test
  void anUploadThatTheRelayRefusesUnreadGetsTheRelaysAnswer() {
    relay.onRequest(
        relaySide -> relaySide.write("HTTP/1.1 401 No\r\nContent-Length: 2\r\n\r\nno").close());
    byte[] blob = new byte[4 << 20];
    try (var log = new LogCapture()) {
      for (int i = 0; i < 30; i++) {
        try (TestSocket uploader = sluice.openSocket()) {
          uploader.request("PUT /upload HTTP/1.1", "Content-Length: " + blob.length).write(blob);
          assertThat(uploader.readHead().head().status()).isEqualTo(401);
          assertThat(uploader.rest()).isEqualTo("no");
        }
      }
      assertThat(log.lines("cannot reach its relay")).isEmpty();
    }
  }

  @Test
  void theRelayDecidesWhetherAnUploadMayContinue() {
    relay.onRequest(
        relaySide -> relaySide.write("HTTP/1.1 413 Large\r\nContent-Length: 2\r\n\r\nno").rest());
    client.request("PUT /upload HTTP/1.1", "Content-Length: 99", "Expect: 100-continue").readHead();

    assertThat(client.head().status()).isEqualTo(413);
    assertThat(client.head().header("Connection")).isEqualTo("close");
    assertThat(client.rest()).isEqualTo("no");
    assertThat(relay.lastRequest().header("Expect")).isEqualTo("100-continue");
  }

  @Test
  void aRelayThatIgnoresExpectStillGetsTheUpload() {
    relay.onRequest(
        relaySide -> relaySide.write("HTTP/1.1 200 " + relaySide.body() + "\r\n\r\n").close());
    client.request("PUT /upload HTTP/1.1", "Content-Length: 4", "Expect: 100-continue");

    assertThat(client.readHead().head().status()).isEqualTo(100);
    assertThat(client.write("blob").readHead().head().line()).isEqualTo("HTTP/1.1 200 blob");
  }

  @Test
  void chunksPassInBothDirectionsWithTheRelaysTrailers() {
    String answer = "2\r\nok\r\n0\r\nX-Sum: 1\r\n\r\n";
    relay.onRequest(
        relaySide -> {
          // An empty body in chunks reads as a head of one line.
          String lastChunk = relaySide.readHead().head().line();
          relaySide
              .write(
                  "HTTP/1.1 200 " + lastChunk + "\r\nTransfer-Encoding: chunked\r\n\r\n" + answer)
              .close();
        });
    client.request("PUT / HTTP/1.1", "Transfer-Encoding: chunked", "Connection: close");

    assertThat(client.write("0\r\n\r\n").readHead().head().line()).isEqualTo("HTTP/1.1 200 0");
    assertThat(client.rest()).isEqualTo(answer);
    assertThat(relay.lastRequest().header("Transfer-Encoding")).isEqualTo("chunked");
  }

  @ParameterizedTest
  @CsvSource({"GET, 304 Same", "GET, 304 Not Modified", "GET, 204 Empty", "HEAD, 200 OK"})
  void anAnswerWithoutABodyGainsNoFramingAndKeepsTheConnection(String method, String status) {
    relay.onRequest(
        relaySide -> relaySide.write("HTTP/1.1 " + status + "\r\nETag: \"1\"\r\n\r\n").rest());
    for (int i = 0; i < 2; i++) {
      HttpHead head = client.request(method + " / HTTP/1.1").readHead().head();
      assertThat(head.line()).startsWith("HTTP/1.1 " + status.substring(0, 3));
      assertThat(head.headers().names()).containsExactlyInAnyOrder("ETag", "Date");
    }
  }

  @ParameterizedTest
  @CsvSource({"GET, 304", "HEAD, 200"})
  void anAnswerWithoutABodyKeepsItsLength(String method, int status) {
    relay.onRequest(
        relaySide ->
            relaySide.write("HTTP/1.1 " + status + " X\r\nContent-Length: 7\r\n\r\n").rest());
    for (int i = 0; i < 2; i++) {
      client.request(method + " / HTTP/1.1").readHead();
      assertThat(client.head().header("Content-Length")).isEqualTo("7");
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {100, 102, 103})
  void anInterimAnswerIsNotTakenForTheLast(int status) {
    relay.onRequest(
        relaySide ->
            relaySide
                .write("HTTP/1.1 " + status + " X\r\n\r\n")
                .write("HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok")
                .close());
    assertThat(client.request("GET / HTTP/1.1").readHead().head().status()).isEqualTo(200);
    assertThat(client.body()).isEqualTo("ok");
  }

  @ParameterizedTest
  @ValueSource(strings = {"close", "keep-alive"})
  void anAnswerOfUnknownLengthStreamsToAnHttp10Client(String connection) {
    var headArrived = new CompletableFuture<Void>();
    relay.onRequest(
        relaySide -> {
          relaySide.write("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n3\r\none\r\n");
          headArrived.join();
          relaySide.write("3\r\ntwo\r\n0\r\n\r\n").close();
        });
    client.request("GET / HTTP/1.0", "Connection: " + connection).readHead();
    headArrived.complete(null);

    assertThat(client.head().header("Connection")).isEqualTo("close");
    assertThat(client.rest()).isEqualTo("onetwo");
  }

  @Test
  void anHttp10ClientIsResetWhenItsAnswerIsCutShort() {
    relay.onRequest(
        relaySide ->
            relaySide
                .write("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n4\r\nhalf\r\n")
                .close());
    assertThatThrownBy(client.request("GET / HTTP/1.0")::rest)
        .isInstanceOf(UncheckedIOException.class)
        .hasMessageContaining("reset");
  }

  @Test
  void pipelinedRequestsAreAnsweredInOrder() {
    relay.onRequest(
        relaySide ->
            relaySide
                .write("HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\n" + relaySide.body())
                .close());
    client.write(
        IntStream.range(10, 50)
            .mapToObj(i -> "PUT / HTTP/1.1\r\nHost: a\r\nContent-Length: 2\r\n\r\n" + i)
            .collect(joining()));
    for (int i = 10; i < 50; i++) {
      assertThat(client.readHead().body()).isEqualTo("" + i);
    }
  }

  @ParameterizedTest
  @CsvSource({"/, close, 200", "/, reset, 200", "/, garbage, 200", "/below, close, 502"})
  void aRelayThatDropsPlainHttpGetsADocumentOfSluicesOwn(String path, String how, int status) {
    relay.onRequest(
        relaySide -> {
          switch (how) {
            case "reset" -> relaySide.reset();
            case "garbage" -> relaySide.write("WebSocket only\r\n\r\n").close();
            default -> relaySide.close();
          }
        });
    client.request("GET " + path + " HTTP/1.1", "Accept: application/nostr+json").readHead();

    assertThat(client.head().status()).isEqualTo(status);
    assertThat(client.body()).startsWith(status == 200 ? "{\"supported_nips\":[1,11" : "error:");
  }

  @Test
  void anAnswerThatIsCutShortIsNotPassedOffAsWhole() {
    relay.onRequest(
        relaySide ->
            relaySide
                .write("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n4\r\nhalf\r\n")
                .close());
    assertThat(client.request("GET / HTTP/1.1").rest()).doesNotContain("\r\n0\r\n");
  }

  @Test
  void aHealthCheckWithoutAHostPasses() {
    assertThat(client.write("GET / HTTP/1.0\r\n\r\n").readHead().head().status()).isEqualTo(200);
  }

  @ParameterizedTest
  @ValueSource(strings = {"h2c", "websocket/13", "web socket", "TLS/1.2"})
  void noOtherUpgradeReachesTheRelayOrBecomesATunnel(String protocol) {
    relay.onRequest(
        relaySide ->
            relaySide.write(
                "HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n\r\n"));
    client.upgrade("/", "Upgrade: " + protocol, "HTTP2-Settings: AAMAAABkAAQAoAAAAAIAAAAA");
    assertThat(client.head().status()).isEqualTo(502);
    assertThat(relay.lastRequest().header("Upgrade")).isNull();
  }

  @Test
  void connectIsRefused() {
    assertThat(client.request("CONNECT relay.example.com:443 HTTP/1.1").readHead().head().status())
        .isEqualTo(405);
  }

  @Test
  void theAdminRoutesAreNotOnTheClientPort() {
    assertThat(client.request("GET /metrics HTTP/1.1").readHead().body())
        .isEqualTo("{\"name\":\"test\"}");
  }

  @Test
  void aDeadRelayIsA502() {
    relay.close();
    assertThat(client.request("GET / HTTP/1.1").readHead().head().status()).isEqualTo(502);
  }

  @Test
  void aHungRelayIsA504() {
    sluice.reload(TestSluice.config(relay) + "timeouts: { relay: 1s }");
    relay.onRequest(TestSocket::rest);
    try (TestSocket later = sluice.openSocket()) {
      assertThat(later.request("GET / HTTP/1.1").readHead().head().status()).isEqualTo(504);
    }
  }

  @Test
  void aRequestOverTheLimitIsA429() {
    try (var limited =
            TestSluice.limiting(relay, "{name: http, type: http, per: ip, rate: 1/min}");
        TestSocket browser = limited.openSocket()) {
      browser.request("GET / HTTP/1.1").readHead().body();
      browser.request("POST / HTTP/1.1", "Content-Length: 4").write("body").readHead();
      assertThat(browser.head().status()).isEqualTo(429);
      assertThat(browser.head().header("Retry-After")).isEqualTo("33");
      assertThat(browser.rest()).startsWith("rate-limited:");
    }
  }
}
