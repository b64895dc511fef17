package nostr.sluice.proxy.info;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RelayDocumentTest {
  private static final String OWN =
      """
      {"supported_nips":[1,11],"limitation":{"max_message_length":1048576,"max_subscriptions":5000}}""";
  private static final String MEMBERS = "groups: { members: { pubkeys: " + "ab".repeat(32) + " } }";

  @AutoClose final TestRelay relay = new TestRelay();
  @AutoClose final TestSluice sluice = TestSluice.limiting(relay);
  @AutoClose final TestSocket client = sluice.openSocket();

  private void route(String... settings) {
    assertThat(sluice.reload(TestSluice.config(relay, settings) + MEMBERS)).isTrue();
  }

  private void relayAnswers(int status, String headers, byte[] body) {
    String head =
        "HTTP/1.1 %d X\r\n%sContent-Length: %d\r\n\r\n".formatted(status, headers, body.length);
    relay.onRequest(relaySide -> relaySide.write(head).write(body).close());
  }

  private void relayHas(String document) {
    relayAnswers(200, "", document.getBytes(UTF_8));
  }

  private TestSocket ask(String path) {
    return client
        .request(
            "GET " + path + " HTTP/1.1",
            "Accept: application/nostr+json, */*",
            "If-None-Match: \"1\"")
        .readHead();
  }

  private JsonObject document() {
    assertThat(ask("/").head().status()).isEqualTo(200);
    return new JsonObject(client.body());
  }

  @Test
  void eachLimitationIsTheStricterOfTheTwoAndOtherFieldsStay() {
    relayHas(
        """
        {"name":"Zoë's ⚡","supported_nips":[1,50],"fees":{"admission":[{"amount":9007199254740993}]},"icon":null,
         "limitation":{"max_message_length":131072,"max_subscriptions":500,"max_limit":400,"default_limit":50,
           "max_event_tags":0,"min_pow_difficulty":4,"created_at_upper_limit":60,"payment_required":true}}""");
    route(
        "auth: proxy",
        "limits: []",
        "caps: { subscriptions: 20, filters: 5, filter_limit: 1000, event_tags: 100, min_pow: 8,",
        "  future_skew: 15min, past_skew: 1day, content_length: [{ kinds: 30023, max: 9000 }, 280] }");

    assertThat(document())
        .isEqualTo(
            new JsonObject(
                """
                {"name":"Zoë's ⚡","supported_nips":[1,50,42],"fees":{"admission":[{"amount":9007199254740993}]},"icon":null,
                 "limitation":{"max_message_length":131072,"max_subscriptions":20,"max_limit":400,"default_limit":50,
                   "max_event_tags":100,"min_pow_difficulty":8,"created_at_upper_limit":60,"payment_required":true,
                   "max_filters":5,"max_content_length":9000,"created_at_lower_limit":86400,"restricted_writes":true}}"""));
  }

  @Test
  void aCapOnSomeKindsIsNoLimitOnAllContent() {
    route("caps: { content_length: [{ kinds: 1, max: 280 }] }");

    assertThat(document().getJsonObject("limitation").fieldNames())
        .doesNotContain("max_content_length");
  }

  @Test
  void rateLimitsListTheRulesThatAreEnforced() {
    route(
        "limits:",
        "- { name: notes, type: event, kinds: [1, 5-7], per: author, rate: 30/min, burst: 50, except: members }",
        "- { name: trial, type: req, per: ip, rate: 1/s, action: shadow }");

    assertThat(document().getJsonArray("rate_limits"))
        .isEqualTo(
            new JsonArray(
                """
                [{"name":"notes","types":["event"],"per":["author"],"unit":"messages","count":30,"period_ms":60000,
                  "burst":50,"action":"refuse","except":["members"],"kinds":[1,[5,7]]}]"""));
  }

  @Test
  void accessControlSaysWhatIsKeptForMembers() {
    route(
        "writers: { groups: members, kinds: [1, 30023] }",
        "access_control: { description: Members only., info_url: 'https://example.com/join' }");
    JsonObject writing = document();
    route("readers: members", "writers: members");
    JsonObject both = document();

    assertThat(writing.getJsonObject("access_control"))
        .isEqualTo(
            new JsonObject(
                """
                {"authentication":"optional","permissions":[{"action":"write","kinds":[1,30023]}],
                 "description":"Members only.","info_url":"https://example.com/join"}"""));
    assertThat(writing.getJsonObject("limitation").getMap())
        .containsEntry("restricted_writes", true)
        .doesNotContainKey("auth_required");
    assertThat(both.getJsonObject("access_control").encode())
        .isEqualTo(
            """
            {"authentication":"required","permissions":[{"action":"read"},{"action":"write"}]}""");
    assertThat(both.getJsonObject("limitation").getBoolean("auth_required")).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"gzip", "deflate"})
  void aCompressedDocumentIsReadAndKeepsItsCorsHeaders(String encoding) throws IOException {
    relayAnswers(
        200,
        "Content-Type: application/json\r\nETag: \"1\"\r\nAccess-Control-Allow-Origin: https://app.example\r\n"
            + ("Content-Encoding: " + encoding + "\r\n"),
        compressed(encoding, "{\"name\":\"packed\",\"limitation\":null}"));

    assertThat(document().encode())
        .contains("\"name\":\"packed\"", "\"max_message_length\":1048576");
    assertThat(client.head().header("Content-Type")).isEqualTo("application/nostr+json");
    assertThat(client.head().headers().getAll("Access-Control-Allow-Origin"))
        .containsExactly("https://app.example");
    assertThat(client.head().header("Content-Encoding")).isNull();
    assertThat(client.head().header("ETag")).isNull();
    assertThat(relay.lastRequest().header("If-None-Match")).isNull();
    assertThat(relay.lastRequest().header("Accept")).isEqualTo("application/nostr+json");
  }

  @ParameterizedTest
  @CsvSource({
    "200, Please use a Nostr client",
    "200, []",
    "200, ''",
    "404, {}",
    "426, Upgrade Required"
  })
  void aRelayWithoutADocumentGetsOne(int status, String body) {
    relayAnswers(status, "", body.getBytes(UTF_8));

    assertThat(document().encode()).isEqualTo(OWN);
    assertThat(client.head().headers().names())
        .contains(
            "Access-Control-Allow-Origin",
            "Access-Control-Allow-Headers",
            "Access-Control-Allow-Methods");
  }

  @Test
  void aHugeDocumentCountsAsNone() throws IOException {
    String huge = "{\"name\":\"" + "x".repeat(4 << 20) + "\"}";
    relayHas(huge);
    assertThat(document().encode()).isEqualTo(OWN);

    relayAnswers(200, "Content-Encoding: gzip\r\n", compressed("gzip", huge));
    assertThat(document().encode()).isEqualTo(OWN);
  }

  @ParameterizedTest
  @CsvSource({"/, 301", "/, 403", "/, 503", "/nothing, 404", "/page, 200"})
  void otherAnswersPassAsTheyAre(String path, int status) {
    relayAnswers(status, "", "as it is".getBytes(UTF_8));

    assertThat(ask(path).head().status()).isEqualTo(status);
    assertThat(client.body()).isEqualTo("as it is");
  }

  @Test
  void aDeadRelayIsA502() {
    relay.close();

    assertThat(ask("/").head().status()).isEqualTo(502);
  }

  @Test
  void aDocumentThatBreaksOffIsA502() {
    relay.onRequest(
        relaySide -> relaySide.write("HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\n{").close());

    assertThat(ask("/").head().status()).isEqualTo(502);
  }

  @Test
  void aDocumentThatNeverEndsIsA504() {
    sluice.reload(TestSluice.config(relay) + "timeouts: { relay: 500ms }");
    relay.onRequest(
        relaySide -> relaySide.write("HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\n{").rest());

    assertThat(ask("/").head().status()).isEqualTo(504);
  }

  private static byte[] compressed(String encoding, String text) throws IOException {
    var bytes = new ByteArrayOutputStream();
    try (OutputStream out =
        encoding.equals("gzip") ? new GZIPOutputStream(bytes) : new DeflaterOutputStream(bytes)) {
      out.write(text.getBytes(UTF_8));
    }
    return bytes.toByteArray();
  }
}
