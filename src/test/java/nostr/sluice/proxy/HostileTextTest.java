package nostr.sluice.proxy;

import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.List;
import nostr.sluice.testing.HttpHead;
import nostr.sluice.testing.LogCapture;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever a client writes stays text: in a reply, in a header and in the log. */
class HostileTextTest {
  private static final String TEXT = "\"],[\"\\ \r\nERROR planted \u001b[2J %s {} ${x} \u2028 <b>";

  @AutoClose final LogCapture log = new LogCapture();
  @AutoClose final TestRelay relay = new TestRelay();

  final TestSluice sluice =
      TestSluice.limiting(relay, "{ name: reads, type: req, per: ip, rate: 1/hour }");

  @AfterEach
  void noHostileTextReachesTheLog() {
    // Its last act is to write the summary of its refusals.
    sluice.close();
    assertThat(log.lines("planted")).isEmpty();
    assertThat(log.lines("Exception")).isEmpty();
  }

  @Test
  void aRefusalNamesTheIdExactly() {
    try (TestSocket client = sluice.connect()) {
      client.ask(req("first"));
      for (JsonArray message :
          List.of(JsonArray.of("REQ", TEXT), JsonArray.of("EVENT", JsonObject.of("id", TEXT)))) {
        assertThat(new JsonArray(client.ask(message.encode())).getString(1)).isEqualTo(TEXT);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "GET /%0d%0aplanted:%201?%0d%0aplanted:%201 HTTP/1.1\r\nHost: a",
        "GET /a\rplanted:1 HTTP/1.1\r\nHost: a",
        "GET /\u001b[planted?\u0000\u007f HTTP/1.1\r\nHost: a",
        "GET /?planted=\u010d\u010aplanted:1 HTTP/1.1\r\nHost: a",
        "GET /%planted HTTP/1.1\r\nHost: a",
        "GET http://planted:x/ HTTP/1.1\r\nHost: a",
        "GET planted HTTP/1.1\r\nHost: a",
        "GET / HTTP/1.1\r\nHost: <planted>",
        "GET / HTTP/1.1\r\nHost: a\r\nUser-Agent: a\rplanted: 1",
        "GET / HTTP/1.1\r\nHost: a\r\nUser-Agent: a\r\n planted: 1",
        "GET / HTTP/1.1\r\nHost: a\r\nUser-Agent: \u001b\u0000planted",
        "GET / HTTP/1.1\r\nHost: a\r\nUser-Agent: \u010d\u010aplanted: 1",
        "GET / HTTP/1.1\r\nHost: a\r\nX-Forwarded-For: planted\r\nX-Forwarded-Host: ,\r\nX-Forwarded-Proto: \"",
      })
  void aRequestIsAnsweredAndPlantsNoHeader(String head) {
    String upgrade =
        "\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: a2V5";
    for (String request : List.of(head, head + upgrade)) {
      try (TestSocket client = sluice.openSocket()) {
        HttpHead answer = client.write(request + "\r\n\r\n").readHead().head();
        assertThat(answer.status()).isIn(101, 200, 400);
        assertThat(answer.headers().toString()).doesNotContain("planted");
      }
    }
    for (HttpHead request : relay.requests()) {
      assertThat(request.header("planted")).isNull();
      assertThat(request.line()).endsWith(" HTTP/1.1");
    }
  }
}
