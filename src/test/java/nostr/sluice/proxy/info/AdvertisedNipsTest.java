package nostr.sluice.proxy.info;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonObject;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AdvertisedNipsTest {
  @AutoClose final TestRelay relay = new TestRelay().document("{\"supported_nips\":[1,77,11]}");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"0 | [1,11]", "1 | [1,77,11]"})
  void negentropyIsAdvertisedOnlyWhereASessionCanBeOpened(int sessions, String nips) {
    try (var sluice =
            TestSluice.start(TestSluice.config(relay, "caps: { neg_sessions: " + sessions + " }"));
        TestSocket http =
            sluice.openSocket().request("GET / HTTP/1.1", "Accept: application/nostr+json")) {
      assertThat(new JsonObject(http.readHead().body()).getJsonArray("supported_nips").encode())
          .isEqualTo(nips);
    }
  }
}
