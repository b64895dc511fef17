package nostr.sluice.proxy.management;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import nostr.sluice.nostr.Sha256;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.NostrMessages;
import nostr.sluice.testing.RedisServer;
import nostr.sluice.testing.RunningSluice;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Who may make a NIP-86 call, and which calls reach the relay. */
class ManagementAuthTest {
  static final Signer MANAGER = Signer.random();
  static final String DONE = "200 {\"result\":true}";

  @AutoClose final TestRelay relay = new TestRelay();
  final String config =
      TestSluice.config(
              relay, "limits: []", "managers: [admins]", "public_urls: [wss://relay.example.com]")
          + RunningSluice.WITH_TOKEN
          + "groups: { admins: { pubkeys: [%s], ips: [203.0.113.1] } }\n"
              .formatted(MANAGER.pubkey());
  @AutoClose final TestSluice sluice = TestSluice.start(config);

  private static SignedCall ban() {
    return new SignedCall(MANAGER, "banpubkey", "ab".repeat(32));
  }

  /** The relay answers with this, and tells of the body that it got. */
  private Queue<String> relayAnswers(String json) {
    var bodies = new ConcurrentLinkedQueue<String>();
    relay.onRequest(
        socket -> {
          bodies.add(socket.body());
          socket
              .write(
                  "HTTP/1.1 200 OK\r\nContent-Length: %d\r\n\r\n%s".formatted(json.length(), json))
              .close();
        });
    return bodies;
  }

  @Test
  void everyPartOfTheSignedEventIsChecked() {
    Map<Consumer<SignedCall>, String> flaws = new LinkedHashMap<>();
    flaws.put(call -> call.kind = 22242, "kind 27235");
    flaws.put(call -> call.createdAt = Instant.now().minusSeconds(90), "60 seconds");
    flaws.put(call -> call.createdAt = Instant.now().plusSeconds(600), "60 seconds");
    flaws.put(call -> call.tags.put("method", "GET"), "method tag");
    flaws.put(call -> call.tags.remove("payload"), "payload tag");
    flaws.put(call -> call.tags.put("payload", Sha256.hex("{}")), "payload tag");
    flaws.put(call -> call.tags.put("u", "https://other.example.com"), "u tag");
    flaws.put(call -> call.tags.put("u", SignedCall.URL + "@other.example.com"), "u tag");
    flaws.put(call -> call.tags.put("u", SignedCall.URL + "/inbox"), "u tag");
    flaws.put(call -> call.tags.put("u", SignedCall.URL + "/?a"), "u tag");
    flaws.put(call -> call.tags.put("u", SignedCall.URL + "/%"), "u tag");
    flaws.put(call -> call.host += ":8443", "u tag");
    flaws.put(call -> call.tags.put("u", "https://" + (call.host = "other.example.com")), "u tag");
    flaws.put(call -> call.editEvent = NostrMessages::forged, "signature");
    flaws.put(call -> call.editEvent = json -> "null", "holds no event");

    flaws.forEach(
        (spoil, flaw) ->
            assertThat(ban().with(spoil).sendTo(sluice))
                .startsWith("401 {\"error\"")
                .contains(flaw));
    assertThat(new SignedCall(Signer.random(), "supportedmethods").sendTo(sluice))
        .startsWith("401")
        .contains("no manager");
    assertThat(sluice.api("GET /api/bans").getInteger("total")).isZero();
    assertThat(relay.requests()).noneMatch(head -> head.line().startsWith("POST"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"https://relay.example.com/", "wss://RELAY.example.com:443"})
  void theRelaysUrlMayBeSpeltInAnyUsualWay(String url) {
    assertThat(ban().with(call -> call.tags.put("u", url)).sendTo(sluice)).isEqualTo(DONE);
  }

  @Test
  void withoutPublicUrlsOnlyACallToLocalhostPasses() {
    sluice.reload(config.replaceFirst("public_urls.*", ""));

    assertThat(ban().sendTo(sluice)).startsWith("401");
    assertThat(
            ban()
                .with(call -> call.tags.put("u", "http://" + (call.host = "localhost:7447")))
                .sendTo(sluice))
        .isEqualTo(DONE);
  }

  @Test
  void aSignatureWorksOnceAmongAllReplicasInAnyLetterCase() {
    try (RedisServer redis = RedisServer.start()) {
      String shared =
          config + "redis: { url: '%s', on_failure: closed, timeout: 10s }".formatted(redis.url());
      try (var one = TestSluice.start(shared);
          var other = TestSluice.start(shared)) {
        SignedCall call = ban();
        assertThat(call.sendTo(one)).isEqualTo(DONE);
        assertThat(call.sendTo(other)).startsWith("401").contains("used already");
        call.editEvent =
            json ->
                Pattern.compile("[0-9a-f]{128}")
                    .matcher(json)
                    .replaceAll(sig -> sig.group().toUpperCase(Locale.ROOT));
        assertThat(call.sendTo(other)).startsWith("401").contains("used already");

        redis.stop();
        assertThat(ban().sendTo(one)).startsWith("503");
      }
    }
  }

  @Test
  void otherMethodsReachTheRelayUnchangedAndSoDoesAllWithoutManagers() {
    Queue<String> bodies = relayAnswers("{\"result\":\"the relay's\"}");
    var rename = new SignedCall(Signer.random(), "changerelayname", "new");

    assertThat(rename.sendTo(sluice)).contains("the relay's");
    assertThat(relay.lastRequest().header("Authorization")).isEqualTo(rename.authorization());
    assertThat(bodies).containsExactly(rename.body);

    sluice.reload(config.replace("managers: [admins]", ""));
    assertThat(ban().sendTo(sluice)).contains("the relay's");
  }

  @Test
  void supportedMethodsAreMergedWithTheRelaysIfItHasAny() {
    relayAnswers("{\"result\":[\"banevent\",\"banpubkey\",7]}");
    assertThat(new SignedCall(MANAGER, "supportedmethods").sendTo(sluice))
        .containsOnlyOnce("\"banpubkey\"")
        .endsWith("\"banevent\"]}");

    relayAnswers("<html>");
    assertThat(new SignedCall(MANAGER, "supportedmethods").sendTo(sluice))
        .startsWith("200")
        .contains("blockip");

    relay.close();
    assertThat(new SignedCall(MANAGER, "supportedmethods").sendTo(sluice))
        .startsWith("200")
        .contains("blockip");
  }

  @Test
  void aWebClientMayAskAndTheRelaysDocumentSaysSo() {
    try (TestSocket browser = sluice.openSocket()) {
      browser
          .request(
              "OPTIONS / HTTP/1.1",
              "Host: relay.example.com",
              "Access-Control-Request-Method: POST")
          .readHead();
      assertThat(browser.head().status()).isEqualTo(204);
      assertThat(browser.head().header("Access-Control-Allow-Headers")).contains("Authorization");

      browser
          .request("GET / HTTP/1.1", "Host: relay.example.com", "Accept: application/nostr+json")
          .readHead();
      assertThat(new JsonObject(browser.body()).getJsonArray("supported_nips")).contains(86);
    }
  }

  @Test
  void aBodyThatIsNoCallOrTooLongIsRefused() {
    assertThat(new SignedCall(MANAGER, "banpubkey", "x".repeat(70_000)).sendTo(sluice))
        .startsWith("413");
    try (TestSocket client = sluice.openSocket()) {
      client.request(
          "POST / HTTP/1.1",
          "Host: a",
          "Content-Type: " + ManagementCall.MEDIA_TYPE,
          "Expect: 100-continue",
          "Transfer-Encoding: chunked");
      assertThat(client.readHead().head().status()).isEqualTo(100);
      assertThat(client.write("2\r\n{]\r\n0\r\n\r\n").readHead().head().status()).isEqualTo(400);
      assertThat(client.body()).contains("not JSON");
    }
  }
}
