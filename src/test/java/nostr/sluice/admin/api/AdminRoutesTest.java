package nostr.sluice.admin.api;

import static nostr.sluice.testing.RunningSluice.TOKEN;
import static nostr.sluice.testing.RunningSluice.WITH_TOKEN;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import nostr.sluice.testing.HttpHead;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class AdminRoutesTest {
  private static final String HOST = "Host: localhost";
  private static final String BEARER = "Authorization: Bearer " + TOKEN;
  private static final String BAN = "{\"ip\": \"192.0.2.1\", \"duration\": \"1h\"}";

  @AutoClose private final TestRelay relay = new TestRelay();

  @AutoClose
  private final TestSluice sluice = TestSluice.start(TestSluice.config(relay) + WITH_TOKEN);

  @Test
  void authorizationComesBeforeThePathTheMethodAndTheBody() {
    assertThat(
            List.of(
                "/api/",
                "/api/status",
                "/api/nothing",
                "/api/%zz",
                "/api/../healthz",
                "/api/bans?%zz"))
        .map(path -> head("POST " + path, HOST, "Content-Length: 5000"))
        .allMatch(head -> head.status() == 401)
        .allMatch(head -> "Bearer".equals(head.headers().get("WWW-Authenticate")));
  }

  @Test
  void aPathHasOneSpelling() {
    assertThat(
            List.of(
                "//api/status",
                "/metrics/../api/status",
                "/%61pi/status",
                "/api//status",
                "/api/status/",
                "/healthz/",
                "/%zz"))
        .allMatch(path -> head("GET " + path, HOST, BEARER).status() == 404);
  }

  @Test
  void aWrongMethodIsToldTheRightOnes() {
    assertThat(head("PUT /api/bans", HOST, BEARER).headers().get("Allow"))
        .isEqualTo("GET, POST, DELETE");
  }

  @Test
  void aBodyIsJsonWhateverItsContentType() {
    for (String type :
        List.of("application/x-www-form-urlencoded", "multipart/form-data; boundary=x")) {
      ApiResponse response =
          ApiResponse.withHeaders(
              sluice, "POST /api/bans", BAN, HOST, BEARER, "Content-Type: " + type);
      assertThat(response.json().getString("ip")).isEqualTo("192.0.2.1");
    }
  }

  @Test
  void aRequestWithoutAValidHostIsServedButIsNotLocal() {
    for (String host : List.of("", "Host:\r\n", "Host: not valid\r\n")) {
      assertThat(send("GET /healthz HTTP/1.1\r\n" + host).status()).isEqualTo(200);
      assertThat(send("GET /api/status HTTP/1.1\r\n" + host).status()).isEqualTo(401);
    }
  }

  @Test
  void anUnknownExpectationIsIgnored() {
    assertThat(
            ApiResponse.withHeaders(sluice, "POST /api/bans", BAN, HOST, BEARER, "Expect: x")
                .status())
        .isEqualTo(200);
  }

  @Test
  void aBodyMayHave4096Bytes() {
    String longest = BAN + " ".repeat(4096 - BAN.length());

    assertThat(ApiResponse.to(sluice, "POST /api/bans", longest).status()).isEqualTo(200);
    assertThat(ApiResponse.to(sluice, "POST /api/bans", longest + " ").error())
        .isEqualTo("413 the body is longer than 4096 bytes");
  }

  @Test
  void noResponseIsCachedOrSniffed() {
    assertThat(List.of("GET /", "GET /metrics", "GET /api/status", "GET /nothing.js", "OPTIONS *"))
        .map(request -> head(request, HOST).headers())
        .allMatch(headers -> "no-store".equals(headers.get("Cache-Control")))
        .allMatch(headers -> "nosniff".equals(headers.get("X-Content-Type-Options")));
  }

  @Test
  void thePagesFilesHaveTheirTypesAndAContentSecurityPolicy() {
    assertThat(List.of("/", "/main.js", "/theme.css", "/icon.svg"))
        .map(path -> head("GET " + path, HOST).headers())
        .allMatch(
            headers -> headers.get("Content-Security-Policy").startsWith("default-src 'self'"))
        .map(headers -> headers.get("Content-Type").replace("; charset=utf-8", ""))
        .containsExactly("text/html", "text/javascript", "text/css", "image/svg+xml");
  }

  private HttpHead head(String request, String... headers) {
    return send(request + " HTTP/1.1\r\n" + String.join("\r\n", headers) + "\r\n");
  }

  private HttpHead send(String lines) {
    try (TestSocket client = TestSocket.to("127.0.0.1", sluice.adminAddress().port())) {
      return client.write(lines + "\r\n").readHead().head();
    }
  }
}
