package nostr.sluice.proxy.session;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonArray;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The relay's own rate limits reach the client in the standard form. */
class RelayRepliesTest {
  @AutoClose
  final TestRelay relay =
      new TestRelay()
          .onMessage((relaySide, echo) -> relaySide.send(new JsonArray(echo).getString(1)));

  @AutoClose final TestSluice sluice = TestSluice.limiting(relay);
  @AutoClose final TestSocket client = sluice.connect();

  private String through(String fromRelay) {
    return client.ask(JsonArray.of("SAY", fromRelay).encode());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ["NOTICE","rate limited"]                         | ["NOTICE","rate-limited: rate limited"]
          ["NOTICE","ERROR: Too Fast"]                      | ["NOTICE","rate-limited: Too Fast"]
          ["CLOSED","a","ERROR: rate-limited: slow down"]   | ["CLOSED","a","rate-limited: slow down"]
          [ "OK", "e", false, "blocked: rate-limit hit" ]   | ["OK","e",false,"rate-limited: rate-limit hit"]
          ["CLOSED","a","auth-required: rate limit reached"] | ["CLOSED","a","auth-required: rate limit reached"]
          ["CLOSED","a","ERROR: restricted: slow down"]     | ["CLOSED","a","ERROR: restricted: slow down"]
          ["OK","e",false, "rate-limited: as it should be"] | ["OK","e",false, "rate-limited: as it should be"]
          """)
  void aRateLimitIsRewrittenAndCounted(String sent, String received) {
    assertThat(through(sent)).isEqualTo(received);
    assertThat(sluice.metric("sluice_relay_rate_limits_total", "route=main")).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "[\"OK\",\"e\",true,\"slow down\"]",
        "[\"EVENT\",\"a\",{\"content\":\"slow down\"}]",
        "[\"AUTH\",\"too fast\"]",
        "[\"CLOSED\",\"rate limit\",\"auth-required: sign in\"]"
      })
  void anythingElseIsLeftAlone(String sent) {
    assertThat(through(sent)).isEqualTo(sent);
    assertThat(sluice.metric("sluice_relay_rate_limits_total")).isZero();
  }

  @Test
  void rewritingCanBeTurnedOff() {
    sluice.reload(TestSluice.config(relay, "rewrite_replies: false"));
    assertThat(through("[\"NOTICE\",\"rate limited\"]")).isEqualTo("[\"NOTICE\",\"rate limited\"]");
  }
}
