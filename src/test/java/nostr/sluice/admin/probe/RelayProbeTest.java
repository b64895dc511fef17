package nostr.sluice.admin.probe;

import static nostr.sluice.testing.TestSluice.config;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.Event;
import nostr.sluice.nostr.MessageWriter;
import nostr.sluice.testing.HttpHead;
import nostr.sluice.testing.LogCapture;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RelayProbeTest {
  private static final String LONG_TIMEOUT = "probe: { timeout: 1min }";
  private static final String WRITING = "probe: { timeout: 1min, write: true }";
  private static final String NSEC =
      "nsec1vl029mgpspedva04g90vltkh6fvh240zqtv9k0t9af8935ke9laqsnlfe5";
  private static final String SECRET =
      "67dea2ed018072d675f5415ecfaed7d2597555e202d85b3d65ea4e58d2d92ffa";
  private static final String PUBKEY =
      "7e7e9c42a91bfef19fa929e5fda1b72e0ebc1a4c1141673e2794234d86addf4e";

  private final TestRelay relay = new TestRelay().showProbes();
  private final AtomicReference<JsonObject> stored = new AtomicReference<>();
  private TestSluice sluice;

  @AfterEach
  void stop() {
    if (sluice != null) {
      sluice.close();
    }
    relay.close();
  }

  @Test
  void aWorkingRelayIsUpAndNothingIsWrittenUnasked() {
    double before = (double) Instant.now().getEpochSecond();
    probe("success", LONG_TIMEOUT, "limits: [{ name: none, type: req, per: ip, rate: 1/day }]");

    assertThat(checks()).containsExactly(1, 1, 1, -1);
    assertThat(metric("open_duration_ms")).isPositive();
    assertThat(metric("read_duration_ms")).isPositive();
    assertThat(metric("write_duration_ms")).isEqualTo(-1);
    assertThat(metric("last_success_unixtime")).isGreaterThanOrEqualTo(before);
    assertThat(relay.received()).allMatch(message -> message.startsWith("[\"REQ\""));
    assertThat(sluice.metric("sluice_decisions_total")).isZero();
    assertThat(sluice.admin("/readyz")).isEqualTo("200 ok");
    until(() -> assertThat(relay.openConnections()).isZero());
  }

  @ParameterizedTest
  @ValueSource(strings = {NSEC, SECRET})
  void writesASignedEventAndReadsItBack(String key) {
    relay.onMessage(this::store);
    try (var log = new LogCapture()) {
      probe("success", "probe: { timeout: 1min, write: true, key: " + key + " }");
      assertThat(log.lines(key)).isEmpty();
    }

    assertThat(checks()).containsExactly(1, 1, 1, 1);
    assertThat(metric("write_duration_ms")).isPositive();
    assertThat(sluice.admin("/metrics")).doesNotContain(key);
    var sent = ClientMessage.parse(relay.received().get(1).getBytes(StandardCharsets.UTF_8));
    Event event = ((ClientMessage.WithEvent) sent).verified().orElseThrow();
    assertThat(event.pubkey()).isEqualTo(PUBKEY);
    assertThat(event.kind()).isEqualTo(30078);
    assertThat(event.tag("d")).hasValue("sluice-probe");
  }

  @Test
  void aRelayThatSaysOkButKeepsOnlyAnOlderEventFailsTheWrite() {
    relay.onMessage(
        (client, text) -> {
          store(client, text);
          if (stored.get() != null) {
            stored.get().put("created_at", 1);
          }
        });
    sluice = TestSluice.start(config(relay, "probe: { interval: 10ms, timeout: 1s, write: true }"));

    until(() -> assertThat(metric("probe_errors_total", "check=write")).isPositive());
    assertThat(metric("probe_runs_total", "result=success")).isZero();
    assertThat(metric("write_confirm_ok")).isZero();
  }

  @Test
  void aRefusedWriteIsLoggedOnceWithItsReasonAndLeavesSluiceReady() {
    relay.onMessage(
        answering(
            "EVENT",
            (client, id) -> client.send(MessageWriter.ok(id, false, "blocked: pay\nfirst"))));
    try (var log = new LogCapture()) {
      sluice =
          TestSluice.start(config(relay, "probe: { interval: 10ms, timeout: 1min, write: true }"));
      until(() -> assertThat(metric("probe_errors_total", "check=write")).isGreaterThan(2));
      assertThat(checks()).containsExactly(0, 1, 1, 0);
      assertThat(sluice.admin("/readyz")).isEqualTo("200 ok");

      relay.onMessage(this::store);
      until(() -> assertThat(metric("probe_runs_total", "result=success")).isGreaterThan(1));
      assertThat(log.lines("its probe"))
          .satisfiesExactly(
              down ->
                  assertThat(down)
                      .endsWith("to write: it answered [\"OK\",\"blocked: pay\\nfirst\"]"),
              up -> assertThat(up).endsWith("passes its probe again"));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "auth-required: members only, success",
    "ERROR: restricted: members only, success",
    "error: the database is gone, failure"
  })
  void aClosedSubscriptionIsAFailureUnlessTheRelayIsPrivate(String reason, String result) {
    relay.onMessage(
        answering("REQ", (client, id) -> client.send(MessageWriter.closed(id, reason))));
    probe(result, LONG_TIMEOUT);
    assertThat(metric("read_ok")).isEqualTo(result.equals("success") ? 1 : 0);
  }

  @Test
  void otherMessagesAreNeitherAnAnswerNorAFailure() {
    relay.greet("[\"AUTH\",\"challenge\"]");
    relay.onMessage(
        (client, text) -> {
          client.send(
              "garbage",
              "null",
              "[]",
              "{}",
              "[null,null]",
              "[\"NOTICE\",\"read\"]",
              MessageWriter.closed("other", "error: no"));
          store(client, text);
        });
    probe("success", WRITING);
    assertThat(checks()).containsExactly(1, 1, 1, 1);
  }

  @Test
  void aRelayThatClosesTheConnectionFailsAtOnce() {
    relay.onMessage((client, text) -> client.reset());
    probe("failure", LONG_TIMEOUT);
    assertThat(checks()).containsExactly(0, 1, 0, -1);
    assertThat(metric("read_duration_ms")).isEqualTo(-1);
  }

  @Test
  void anOpenPortIsNotEnoughToBeReadyAndAHungHandshakeIsClosed() {
    var ended = new AtomicReference<TestSocket>();
    relay.onRequest(
        client -> {
          client.awaitEnd();
          ended.set(client);
        });
    probe("failure", "probe: { timeout: 100ms }");

    assertThat(checks()).containsExactly(0, 0, 0, -1);
    assertThat(sluice.admin("/readyz")).isEqualTo("503 no relay is reachable");
    until(() -> assertThat(ended).doesNotHaveNullValue());
  }

  @Test
  void becomesReadySoonAfterALateRelayWhateverTheInterval() {
    relay.close();
    probe("failure", "probe: { interval: 1day, timeout: 1min }");
    assertThat(sluice.admin("/readyz")).startsWith("503");

    try (var late = new TestRelay("127.0.0.1", relay.port())) {
      until(() -> assertThat(sluice.admin("/readyz")).isEqualTo("200 ok"));
    }
  }

  @Test
  void hungRelaysDelayNoOtherEvenOnTheSamePort() {
    relay.onMessage(
        (client, text) -> {
          if (client.head().line().contains("/good")) {
            TestRelay.accept(client, text);
          }
        });
    String route =
        "- { name: %s, path: /%<s, upstream: '" + relay.url() + "', probe: { timeout: 1day } }\n";
    String hung =
        IntStream.range(0, 60)
            .mapToObj(n -> route.formatted("hung" + n))
            .collect(Collectors.joining());
    sluice = TestSluice.start("routes:\n" + hung + route.formatted("good"));

    until(() -> assertThat(sluice.metric("nostr_relay_up", "relay=good")).isOne());
    assertThat(sluice.metric("nostr_relay_probe_runs_total")).isOne();
  }

  @Test
  void followsAReloadAndForgetsARouteThatLeft() {
    relay.onMessage((client, text) -> {});
    sluice = TestSluice.start(config(relay, "probe: { timeout: 1day }"));
    until(() -> assertThat(relay.received()).isNotEmpty());

    try (var moved = new TestRelay()) {
      sluice.reload(config(moved, LONG_TIMEOUT));
      until(() -> assertThat(metric("up")).isOne());
      relay.close();

      sluice.reload(config(moved, LONG_TIMEOUT, "name: other"));
      until(() -> assertThat(sluice.metric("nostr_relay_up", "relay=other")).isOne());
      assertThat(sluice.admin("/metrics")).doesNotContain("relay=\"main\"");
    }
  }

  @Test
  void aRelayThatIsNotProbedIsNeitherWaitedForNorCalledDown() {
    relay.close();
    sluice = TestSluice.start(config(relay, "probe: false"));
    assertThat(sluice.admin("/readyz")).isEqualTo("200 ok");

    sluice.reload(config(relay, "probe: true"));
    until(() -> assertThat(metric("probe_runs_total", "result=failure")).isPositive());
    assertThat(sluice.admin("/readyz")).isEqualTo("503 no relay is reachable");
    assertThat(sluice.admin("/api/status")).contains("failed_check\":\"open");

    sluice.reload(config(relay, "probe: false"));
    assertThat(sluice.admin("/readyz")).isEqualTo("200 ok");
    until(() -> assertThat(sluice.admin("/metrics")).doesNotContain("nostr_relay_"));
    assertThat(sluice.admin("/api/status")).doesNotContain("failed_check\":\"open");
  }

  @Test
  void onlyTheRoutesThatWantAProbeGetOne() {
    try (var other = new TestRelay()) {
      sluice =
          TestSluice.start(
              config(relay, "name: quiet", "path: /quiet", "probe: false")
                  + "  - { name: other, upstream: '%s' }".formatted(other.url()));
      until(() -> assertThat(metric("up", "relay=other")).isOne());
      assertThat(relay.requests()).isEmpty();
    }
  }

  @Test
  void asksForThePathAndHostThatAClientWould() {
    probe("success", LONG_TIMEOUT, "path: /inbox", "public_urls: [wss://relay.example.com]");

    HttpHead request = relay.lastRequest();
    assertThat(request.line()).isEqualTo("GET /inbox HTTP/1.1");
    assertThat(request.header("Host")).isEqualTo("relay.example.com");
    assertThat(request.header("X-Real-IP")).isEqualTo("127.0.0.1");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "write: true, key: " + SECRET + "0 | must be an nsec or 64 hex digits",
        "write: true, key: " + NSEC + "q | is a mistyped nsec",
        "key: " + SECRET + " | has no effect"
      })
  void aBadKeyIsNamedButNotShown(String settings, String problem) {
    assertThatThrownBy(() -> TestSluice.start(config(relay, "probe: { " + settings + " }")))
        .hasMessageContaining("routes[0].probe.key: " + problem)
        .hasMessageNotContainingAny(SECRET, NSEC);
  }

  /** Starts Sluice, and waits for a probe with this result. */
  private void probe(String result, String... routeSettings) {
    sluice = TestSluice.start(config(relay, routeSettings));
    until(() -> assertThat(metric("probe_runs_total", "result=" + result)).isPositive());
  }

  private double[] checks() {
    return new double[] {
      metric("up"), metric("open_ok"), metric("read_ok"), metric("write_confirm_ok")
    };
  }

  private double metric(String name, String... labels) {
    return sluice.metric("nostr_relay_" + name, labels);
  }

  /** A relay that keeps one event, and serves it only after EOSE, as a slow store would. */
  private void store(TestSocket client, String text) {
    TestRelay.accept(client, text);
    var message = new JsonArray(text);
    if (message.getString(0).equals("EVENT")) {
      stored.set(message.getJsonObject(1));
    } else if (stored.get() != null) {
      client.send(JsonArray.of("EVENT", message.getString(1), stored.get()).encode());
    }
  }

  /** A relay that accepts all but one verb, whose id it hands on. */
  private static BiConsumer<TestSocket, String> answering(
      String verb, BiConsumer<TestSocket, String> answer) {
    return (client, text) -> {
      var message = new JsonArray(text);
      if (message.getString(0).equals(verb)) {
        answer.accept(
            client,
            message.getValue(1) instanceof JsonObject event
                ? event.getString("id")
                : message.getString(1));
      } else {
        TestRelay.accept(client, text);
      }
    };
  }

  private static void until(Runnable assertion) {
    await().untilAsserted(assertion::run);
  }
}
