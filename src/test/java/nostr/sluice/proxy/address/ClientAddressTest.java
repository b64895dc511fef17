package nostr.sluice.proxy.address;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import nostr.sluice.testing.HttpHead;
import nostr.sluice.testing.LogCapture;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The relay is told one address: the one that Sluice limits by. */
class ClientAddressTest {
  @AutoClose final TestRelay relay = new TestRelay();

  private HttpHead seenByRelay(String clientIp, String... headers) {
    try (var sluice =
        TestSluice.start(
            "client_ip: {%s}\nroutes: [{upstream: '%s'}]".formatted(clientIp, relay.url()))) {
      sluice.connect(headers).close();
      return relay.lastRequest();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          X-Forwarded-For  | 192.0.2.1                                        | 192.0.2.1
          X-Forwarded-For  | 6.6.6.6, 192.0.2.1, 10.0.0.7                     | 192.0.2.1
          X-Forwarded-For  | 6.6.6.6 + 192.0.2.1 + 10.0.0.7                   | 192.0.2.1
          X-Forwarded-For  | nonsense,192.0.2.1:4711                          | 192.0.2.1
          X-Forwarded-For  | [2001:DB8:0::1]:443                              | 2001:db8::1
          X-Forwarded-For  | ::ffff:192.0.2.1                                 | 192.0.2.1
          X-Forwarded-For  | 10.0.0.8, 10.0.0.7                               | 10.0.0.8
          X-Forwarded-For  | 6.6.6.6, localhost                               | 127.0.0.1
          X-Forwarded-For  | 192.0.2.1,                                       | 192.0.2.1
          X-Forwarded-For  | 6.6.6.6, 192.0.2.1, , 10.0.0.7                   | 192.0.2.1
          X-Forwarded-For  | 2001:db8:0:0:0:0:0:1:46532                       | 2001:db8::1
          X-Forwarded-For  | 2001:db8::1:443                                  | 2001:db8::1:443
          CloudFront-Viewer-Address | 2001:db8::1:443                         | 2001:db8::1
          CloudFront-Viewer-Address | 2001:db8::1:46532                       | 2001:db8::1
          CloudFront-Viewer-Address | 192.0.2.1:46532                         | 192.0.2.1
          CF-Connecting-IP | 192.0.2.1                                        | 192.0.2.1
          Forwarded        | for=6.6.6.6, proto=https;For="[2001:db8::1]:80"  | 2001:db8::1
          Forwarded        | for=192.0.2.1;host="a,for=6.6.6.6"               | 192.0.2.1
          Forwarded        | host="a\\";for=6.6.6.6;";for=192.0.2.1            | 192.0.2.1
          Forwarded        | for=6.6.6.6;a=", for="192.0.2.1"                 | 192.0.2.1
          Forwarded        | for=6.6.6.6, for=_hidden                         | 127.0.0.1
          """)
  void theHeaderIsReadFromTheRightPastTrustedProxies(String header, String lines, String client) {
    String[] sent =
        Arrays.stream(lines.split(" \\+ ", -1))
            .map(line -> header + ": " + line)
            .toArray(String[]::new);
    HttpHead seen =
        seenByRelay("header: " + header + ", trusted_proxies: [127.0.0.1, 10.0.0.0/8]", sent);
    assertThat(seen.headers().getAll("X-Forwarded-For")).containsExactly(client);
    assertThat(seen.headers().getAll("X-Real-IP")).containsExactly(client);
  }

  @Test
  void nothingThatAnUntrustedPeerClaimsReachesTheRelay() {
    String[] claims =
        Stream.of(
                "X-Forwarded-For",
                "X-Real-IP",
                "X_Real_IP",
                "Forwarded",
                "CF-Connecting-IP",
                "True-Client-IP",
                "Fly-Client-IP",
                "X-Forwarded-Host",
                "X-Forwarded-Proto")
            .map(name -> name + ": 6.6.6.6")
            .toArray(String[]::new);
    HttpHead seen = seenByRelay("", claims);
    assertThat(seen.headers().toString()).doesNotContain("6.6.6.6");
    assertThat(seen.header("X-Forwarded-For")).isEqualTo("127.0.0.1");
    assertThat(seen.header("X-Forwarded-Proto")).isEqualTo("http");
    assertThat(seen.header("X-Forwarded-Host")).isEqualTo("relay.example.com");
  }

  @Test
  void aTrustedProxysSchemeAndHostAreTakenOver() {
    HttpHead seen =
        seenByRelay(
            "trusted_proxies: 127.0.0.0/8",
            "X-Forwarded-Proto: https",
            "X-Forwarded-Host: public.example");
    assertThat(seen.header("X-Forwarded-Proto")).isEqualTo("https");
    assertThat(seen.header("X-Forwarded-Host")).isEqualTo("public.example");
  }

  @Test
  void anUntrustedPrivateProxyIsReportedOnce() {
    try (var log = new LogCapture();
        var sluice = TestSluice.start("routes: [{upstream: '" + relay.url() + "'}]")) {
      IntStream.range(0, 8).forEach(i -> sluice.connectFrom("192.0.2." + i).close());
      assertThat(log.lines("trusted_proxies"))
          .singleElement()
          .asString()
          .contains("127.0.0.1 sends X-Forwarded-For");
    }
  }

  @Test
  void theSchemeAndHostInForwardedAreThoseOfTheClientsElement() {
    HttpHead seen =
        seenByRelay(
            "header: Forwarded, trusted_proxies: [127.0.0.1, 10.0.0.7]",
            "Forwarded: for=6.6.6.6;host=evil.example, for=192.0.2.1;proto=https;host=\"public.example:8443\", for=10.0.0.7;proto=http");
    assertThat(seen.header("X-Forwarded-Proto")).isEqualTo("https");
    assertThat(seen.header("X-Forwarded-Host")).isEqualTo("public.example:8443");
  }
}
