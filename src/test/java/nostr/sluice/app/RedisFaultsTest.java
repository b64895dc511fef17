package nostr.sluice.app;

import static eu.rekawek.toxiproxy.model.ToxicDirection.DOWNSTREAM;
import static eu.rekawek.toxiproxy.model.ToxicDirection.UPSTREAM;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonArray;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.LogCapture;
import nostr.sluice.testing.NostrMessages;
import nostr.sluice.testing.RedisServer;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import nostr.sluice.testing.Toxiproxy;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The whole proxy, with one route for each policy, while its Redis fails and returns. */
class RedisFaultsTest {
  private static final List<String> POLICIES = List.of("open", "closed", "local");
  private static final int BURST = 100;
  private static final int LIMIT = 5;

  private interface Action {
    void run() throws IOException;
  }

  @AutoClose private final LogCapture log = new LogCapture();
  @AutoClose private final TestRelay relay = new TestRelay();
  @AutoClose private final RedisServer redis = RedisServer.start();
  private final Signer author = Signer.random();

  @Test
  void eachPolicyHoldsWhileRedisIsStopped() throws IOException {
    assertSurvives(redis.url(), redis::stop, redis::restart);
  }

  @Test
  void eachPolicyHoldsWhileRedisHangs() throws IOException {
    assertSurvives(redis.url(), redis::hang, redis::resume);
  }

  @Test
  void eachPolicyHoldsWhileRedisIsFull() throws IOException {
    assertSurvives(
        redis.url(),
        () -> redis.command("CONFIG", "SET", "maxmemory", "1"),
        () -> redis.command("CONFIG", "SET", "maxmemory", "0"));
    assertThat(log.lines("Redis is down")).singleElement().asString().contains("OOM");
  }

  @ParameterizedTest
  @ValueSource(strings = {"latency past the timeout", "black hole", "resets", "cut in a reply"})
  void eachPolicyHoldsBehindABadNetwork(String fault) throws Exception {
    try (var network = Toxiproxy.inFrontOf(redis)) {
      assertSurvives(
          network.url(),
          () -> {
            switch (fault) {
              case "latency past the timeout" -> network.toxics().latency(fault, DOWNSTREAM, 900);
              case "black hole" -> network.toxics().timeout(fault, UPSTREAM, 0);
              case "resets" -> network.toxics().resetPeer(fault, UPSTREAM, 0);
              default -> network.toxics().limitData(fault, DOWNSTREAM, 5);
            }
          },
          network::heal);
    }
  }

  @ParameterizedTest
  @CsvSource({"open, 200, 8", "closed, 503, 0", "local, 200, 5"})
  void sluiceStartsWithoutRedis(String policy, String readiness, int admitted) {
    redis.stop();
    String config =
        TestSluice.config(relay, "limits: [{name: notes, type: event, per: ip, rate: 5/day}]")
            + "redis: {url: '%s', on_failure: %s, timeout: 10s}".formatted(redis.url(), policy);
    try (var sluice = TestSluice.start(config);
        TestSocket client = sluice.connect()) {
      client.ask(notes(8));
      assertThat(relay.received()).hasSize(admitted);
      assertThat(sluice.admin("/readyz")).startsWith(readiness);
      assertThat(sluice.admin("/healthz")).startsWith("200");
      assertThat(log.lines("Redis"))
          .singleElement()
          .asString()
          .contains(policy, "connection refused");

      redis.restart();
      await().until(() -> sluice.metric("sluice_store_up") == 1);
      assertThat(NostrMessages.outcomes(client.ask(notes(8)))).containsEntry("ok", LIMIT);
    }
  }

  @Test
  void aPasswordThatChangesDuringAnOutageIsNamedOnceAndNeverShown() {
    try (var sluice = TestSluice.start(config(redis.url().replace("//", "//:hunter2@")))) {
      redis.stop();
      await().until(() -> sluice.metric("sluice_store_up") == 0);
      redis.restart("--requirepass", "another");
      await().until(() -> !log.lines("WRONGPASS").isEmpty());
      int loops = Runtime.getRuntime().availableProcessors();
      int before = failedLogins();
      await().until(() -> failedLogins() >= before + 2 * loops);
      assertThat(log.lines("WRONGPASS")).hasSize(1);
      assertThat(log.lines("hunter2")).isEmpty();
    }
  }

  @Test
  void aBadKeyIsLoggedOnceAndOnlyItsOwnMessagesFollowThePolicy() {
    String key = "sluice:v1:closed:notes:ewma:{192.0.2.1}";
    redis.command("LPUSH", key, "x");
    try (var sluice = TestSluice.start(config(redis.url()).replace("500ms", "20s"));
        TestSocket affected = connect(sluice, "closed", "192.0.2.1");
        TestSocket other = connect(sluice, "closed", "192.0.2.2")) {
      List<String> failing = notes(BURST);
      List<String> passing = notes(2 * LIMIT);
      affected.send(failing);
      other.send(passing);

      assertAnswers(affected, failing, 0, "error: rate limiter unavailable");
      assertAnswers(other, passing, LIMIT, "rate-limited: slow down");
      assertThat(sluice.metric("sluice_store_fallbacks_total", "policy=closed")).isEqualTo(BURST);
      assertThat(log.lines("Redis")).singleElement().asString().contains(key);
    }
  }

  private int failedLogins() {
    return redis.command("ACL", "LOG").stream().mapToInt(e -> e.get("count").toInteger()).sum();
  }

  private void assertSurvives(String url, Action fault, Action remedy) throws IOException {
    try (var sluice = TestSluice.start(config(url))) {
      await().until(() -> sluice.metric("sluice_store_up") == 1);
      Map<String, TestSocket> clients =
          POLICIES.stream().collect(toMap(p -> p, p -> connect(sluice, p, "192.0.2.1")));
      Map<String, List<String>> sent = POLICIES.stream().collect(toMap(p -> p, p -> notes(BURST)));

      fault.run();
      POLICIES.forEach(policy -> clients.get(policy).send(sent.get(policy)));
      assertAnswers(clients.get("open"), sent.get("open"), BURST, "");
      assertAnswers(
          clients.get("closed"),
          sent.get("closed"),
          0,
          "error: rate limiter unavailable; retry in 1s");
      assertAnswers(clients.get("local"), sent.get("local"), LIMIT, "rate-limited: slow down");
      for (String policy : POLICIES) {
        assertThat(sluice.metric("sluice_store_fallbacks_total", "policy=" + policy))
            .isEqualTo(BURST);
      }
      assertThat(sluice.admin("/readyz")).isEqualTo("503 Redis is down");
      // The time is the test: the outage must hold while idle event loops notice it and two probes
      // fail, and a probe that fails gives no sign.
      await().during(ofMillis(1200)).until(() -> sluice.metric("sluice_store_up") == 0);

      remedy.run();
      await().atMost(ofSeconds(2)).until(() -> sluice.metric("sluice_store_up") == 1);
      assertThat(sluice.admin("/readyz")).startsWith("200");
      for (String policy : POLICIES) {
        try (TestSocket old = clients.get(policy);
            TestSocket fresh = connect(sluice, policy, "192.0.2.2")) {
          assertThat(old.ask(NostrMessages.req("last")))
              .as("no second answer")
              .isEqualTo(NostrMessages.eose("last"));
          List<String> more = notes(2 * LIMIT);
          assertAnswers(fresh.send(more), more, LIMIT, "rate-limited: slow down");
        }
      }
      assertThat(log.lines("Redis"))
          .satisfiesExactly(
              start -> assertThat(start).contains("Redis is down", "127.0.0.1:"),
              end -> assertThat(end).contains("Redis is back"));
    }
  }

  /** The relay's answers and Sluice's own may cross, but each kind keeps the order of sending. */
  private void assertAnswers(TestSocket client, List<String> sent, int admitted, String reason) {
    List<String> answers = client.next(sent.size());
    List<String> forwarded = relay.received().stream().filter(sent::contains).toList();
    List<String> refused = sent.stream().filter(note -> !forwarded.contains(note)).toList();

    assertThat(forwarded)
        .hasSize(admitted)
        .isSortedAccordingTo(Comparator.comparing(sent::indexOf));
    assertThat(answers)
        .filteredOn(answer -> answer.contains(",true,"))
        .isEqualTo(forwarded.stream().map(NostrMessages::ok).toList());
    assertThat(answers)
        .filteredOn(answer -> answer.contains(",false,\"" + reason))
        .map(answer -> new JsonArray(answer).getString(1))
        .isEqualTo(refused.stream().map(NostrMessages::idOf).toList());
  }

  private String config(String redisUrl) {
    String route =
        """
          - name: POLICY
            path: /POLICY
            upstream: %s
            limits: [{name: notes, type: event, per: ip, rate: 5/day, on_failure: POLICY}]
        """
            .formatted(relay.url());
    return "redis: {url: '%s', on_failure: closed, timeout: 500ms}\n".formatted(redisUrl)
        + "client_ip: {trusted_proxies: [127.0.0.1]}\nroutes:\n"
        + POLICIES.stream().map(policy -> route.replace("POLICY", policy)).collect(joining());
  }

  private static TestSocket connect(TestSluice sluice, String policy, String address) {
    return sluice.openSocket().upgrade("/" + policy, "X-Forwarded-For: " + address);
  }

  private List<String> notes(int count) {
    return NostrMessages.many(count, i -> NostrMessages.note(author));
  }
}
