package nostr.sluice.proxy;

import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonObject;
import nostr.sluice.testing.FreePorts;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A cap on a filter's limit never asks the relay for more than the client's own filter would. */
class DefaultFilterLimitTest {
  @AutoClose final TestRelay relay = new TestRelay();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          filter_limit: 5000                       | "default_limit":500  | {}             | {}             | 500
          filter_limit: 100                        | "default_limit":500  | {}             | {"limit":100}  | 100
          filter_limit: 5000                       | "max_limit":500      | {}             | {"limit":500}  | 500
          filter_limit: 5000                       | "default_limit":0    | {}             | {"limit":5000} | 5000
          filter_limit: 5000                       | "default_limit":500  | {"limit":null} | {"limit":500}  | 500
          filter_limit: 5000                       | "default_limit":500  | {"limit":10.0} | {"limit":10}   | 500
          filter_limit: 100, default_limit: relay  | "default_limit":500  | {}             | {}             | 500
          filter_limit: 100, default_limit: relay  | "default_limit":500  | {"limit":101}  | {"limit":100}  | 500
          filter_limit: 5000, default_limit: 50    | "default_limit":500  | {}             | {"limit":50}   | 50
          default_limit: 50                        | "default_limit":500  | {},{"limit":900} | {"limit":50},{"limit":900} | 50
          """)
  void theRelayGetsThisAndTheDocumentSaysSo(
      String caps, String limitation, String sent, String forwarded, int advertised) {
    relay.document("{\"limitation\":{" + limitation + "}}");
    try (var sluice = TestSluice.start(TestSluice.config(relay, "caps: {" + caps + "}"));
        TestSocket client = sluice.connect();
        TestSocket http =
            sluice.openSocket().request("GET / HTTP/1.1", "Accept: application/nostr+json")) {
      client.ask("[\"REQ\",\"a\"," + sent + "]");

      assertThat(relay.received()).containsExactly("[\"REQ\",\"a\"," + forwarded + "]");
      assertThat(
              new JsonObject(http.readHead().body())
                  .getJsonObject("limitation")
                  .getInteger("default_limit"))
          .isEqualTo(advertised);
    }
  }

  @Test
  void aRelayThatStartsLaterIsStillHeeded() {
    int port = FreePorts.next();
    try (var sluice =
            TestSluice.start(
                "routes: [{ upstream: 'ws://127.0.0.1:%d', limits: [], caps: { filter_limit: 5000 } }]"
                    .formatted(port));
        var late =
            new TestRelay("127.0.0.1", port).document("{\"limitation\":{\"default_limit\":500}}");
        TestSocket client = sluice.connect()) {
      await()
          .atMost(TestSocket.TIMEOUT)
          .until(
              () -> client.ask(req("a")).equals(eose("a")) && late.received().contains(req("a")));
    }
  }
}
