package nostr.sluice.admin.api;

import static nostr.sluice.testing.RunningSluice.TOKEN;
import static nostr.sluice.testing.RunningSluice.WITH_TOKEN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.List;
import java.util.Map;
import nostr.sluice.config.load.Flag;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ApiAuthorizationTest {
  private static final String READ = "GET /api/limited";
  private static final String CHANGE = "POST /api/reload";
  private static final String LOCAL = "Host: localhost:9464";
  private static final String BEARER = "Authorization: Bearer " + TOKEN;

  @AutoClose private final TestRelay relay = new TestRelay();

  @AutoClose
  private final TestSluice sluice = TestSluice.start(TestSluice.config(relay) + WITH_TOKEN);

  @Test
  void aChangeNeedsTheTokenEvenOverLoopback() {
    assertThat(status(CHANGE, LOCAL)).isEqualTo(401);
    assertThat(status(CHANGE, LOCAL, BEARER + "0")).isEqualTo(401);
    assertThat(status(CHANGE, LOCAL, "Authorization: Bearer 0123")).isEqualTo(401);
    assertThat(sluice.metric("sluice_config_reloads_total")).isZero();

    assertThat(status(CHANGE, LOCAL, "authorization: bearer " + TOKEN)).isEqualTo(200);
    assertThat(sluice.metric("sluice_config_reloads_total")).isOne();
  }

  @Test
  void withNoTokenSetNothingCanBeChanged() {
    sluice.reload(TestSluice.config(relay));

    assertThat(ApiResponse.to(sluice, CHANGE).error())
        .isEqualTo("403 a change needs admin.token, which is not set");
    assertThat(status(READ, LOCAL)).isEqualTo(200);
    assertThat(status(READ, "Host: admin.example.com")).isEqualTo(403);
  }

  @Test
  void readingIsFreeOnlyUnderALoopbackName() {
    assertThat(
            List.of(
                "localhost", "LOCALHOST:1", "127.0.0.1:9464", "127.8.8.8", "[::1]:9464", "[::1]"))
        .allMatch(host -> status(READ, "Host: " + host) == 200);
    assertThat(
            List.of(
                "example.com", "localhost.example.com", "127.0.0.1.example.com", "192.0.2.1:9464"))
        .allMatch(host -> status(READ, "Host: " + host) == 401)
        .allMatch(host -> status(READ, "Host: " + host, BEARER) == 200);
    assertThat(status(READ, LOCAL, "X-Forwarded-For: 192.0.2.1")).isEqualTo(401);
  }

  @Test
  void aPortOnEveryInterfaceNeedsTheTokenForReadingButNotForHealthOrMetrics() {
    try (var open =
        TestSluice.start(
            TestSluice.config(relay) + WITH_TOKEN, Map.of(Flag.ADMIN_LISTEN, "0.0.0.0:0"))) {
      assertThat(open.admin("/api/limited")).startsWith("401");
      assertThat(ApiResponse.to(open, READ).status()).isEqualTo(200);
      await().until(() -> open.admin("/readyz").startsWith("200"));
      assertThat(List.of("/metrics", "/healthz", "/"))
          .allMatch(path -> open.admin(path).startsWith("200"));
    }
  }

  @Test
  void anotherOriginIsRefusedEvenWithTheToken() {
    for (String request : List.of(READ, CHANGE, "OPTIONS /api/reload")) {
      assertThat(
              List.of(
                  "Origin: http://localhost:8080",
                  "Origin: null",
                  "Sec-Fetch-Site: same-site",
                  "Sec-Fetch-Site: cross-site"))
          .allMatch(header -> status(request, LOCAL, BEARER, header) == 403);
    }
    assertThat(status(CHANGE, LOCAL, BEARER, "Origin: http://localhost:9464")).isEqualTo(200);
  }

  @Test
  void thePageIsAllThatCanBeReadFromTheJar() {
    assertThat(
            List.of(
                "/../config/default-limits.yaml",
                "/status/index.html",
                "/nothing.js",
                "/lua/spend.lua"))
        .allMatch(path -> sluice.admin(path).startsWith("404"));
  }

  private int status(String request, String... headers) {
    return ApiResponse.withHeaders(sluice, request, "", headers).status();
  }
}
