package nostr.sluice.app;

import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.outcomes;
import static nostr.sluice.testing.NostrMessages.req;
import static nostr.sluice.testing.TestSluice.config;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import nostr.sluice.testing.LogCapture;
import nostr.sluice.testing.RedisServer;
import nostr.sluice.testing.RunningSluice;
import nostr.sluice.testing.TestCertificate;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A new config takes effect under open connections, and a bad one takes none. */
class ReloadTest {
  @AutoClose final LogCapture log = new LogCapture();
  @AutoClose final TestRelay relay = new TestRelay();
  @AutoClose final TestSluice sluice = TestSluice.start(reads("2/hour", "ewma"));
  @AutoClose final TestSocket client = sluice.connect();

  @Test
  void aNewRuleAppliesToAnOpenConnectionAtOnce() {
    assertThat(admitted(5)).isEqualTo(2);
    sluice.reload(config(relay, "limits: []"));
    assertThat(admitted(5)).isEqualTo(5);
    sluice.reload(
        config(relay, "limits: [{ name: all, type: message, per: connection, rate: 3/hour }]"));
    assertThat(admitted(5)).isEqualTo(3);

    assertThat(relay.requests()).hasSize(1);
    assertThat(sluice.metric("sluice_config_reloads_total", "result=success")).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"ewma", "sliding_window"})
  void countersSurviveAChangeOfRate(String algorithm) {
    sluice.reload(reads("3/hour", algorithm));
    assertThat(admitted(10)).isEqualTo(3);
    sluice.reload(reads("5/hour", algorithm));
    assertThat(admitted(10)).isEqualTo(2);
    sluice.reload(reads("4/hour", algorithm));
    assertThat(admitted(10)).isZero();
  }

  @Test
  void aBadFileKeepsTheOldConfigAndShowsInTheLogAndTheMetric() {
    assertThat(sluice.reload(reads("30", "ewma"))).isFalse();

    assertThat(admitted(5)).isEqualTo(2);
    assertThat(log.lines("ERROR Kept the old config")).hasSize(1);
    assertThat(log.lines("routes[0].limits[0].rate")).hasSize(1);
    assertThat(sluice.metric("sluice_config_reloads_total", "result=failure")).isOne();
  }

  @Test
  void aNewUpstreamGetsTheNewConnectionsOnly() {
    try (var next = new TestRelay()) {
      sluice.reload(config(next, "limits: []"));
      try (TestSocket newcomer = sluice.connect()) {
        newcomer.ask(req("new"));
        client.ask(req("old"));
      }
      assertThat(next.received()).containsExactly(req("new"));
      assertThat(relay.received()).containsExactly(req("old"));
    }
  }

  @Test
  void theConnectionsOfARemovedRouteKeepItsLastRules() {
    sluice.reload(config(relay, "name: other", "path: /other", "limits: []"));
    assertThat(sluice.handshakeStatus("/")).isEqualTo(404);
    assertThat(admitted(5)).isEqualTo(2);
  }

  @Test
  void aSettingThatNeedsARestartSaysSoAndTheRestApplies() {
    sluice.reload(config(relay, "limits: []").replace("] }", "], proxy_protocol: true }"));
    assertThat(log.lines("A change of client_ip.proxy_protocol needs a restart")).hasSize(1);
    assertThat(sluice.handshakeStatus("/")).isEqualTo(101);
    assertThat(admitted(5)).isEqualTo(5);
  }

  @Test
  void addingRedisNeedsARestart() {
    String redis =
        "redis: { url: 'redis://127.0.0.1:%d', on_failure: open }".formatted(relay.port());
    assertThat(sluice.reload(config(relay, "limits: []") + redis)).isFalse();
    assertThat(log.lines("adding redis needs a restart")).hasSize(1);
    assertThat(admitted(5)).isEqualTo(2);
  }

  @Test
  void aReloadChangesOnFailureButCannotRemoveRedis() {
    String rules = reads("2/hour", "ewma");
    try (var redis = RedisServer.start();
        var shared = TestSluice.start(rules + redis(redis, "open"));
        TestSocket user = shared.connect()) {
      redis.stop();
      assertThat(user.ask(req("a"))).isEqualTo(eose("a"));

      assertThat(shared.reload(rules + redis(redis, "closed"))).isTrue();
      assertThat(log.lines("needs a restart")).isEmpty();
      assertThat(shared.reload(rules)).isFalse();
      assertThat(log.lines("removing redis needs a restart")).hasSize(1);
      assertThat(user.ask(req("b"))).contains("error: rate limiter unavailable");
    }
  }

  @Test
  void aShorterIdleTimeoutReachesPlainHttp() {
    relay.onRequest(TestSocket::awaitEnd);
    sluice.reload(config(relay) + "timeouts: { idle: 200ms }");
    try (TestSocket upload = sluice.openSocket()) {
      upload.request("POST /upload HTTP/1.1", "Content-Length: 10").write("half").awaitEnd();
    }
  }

  private long admitted(int attempts) {
    return outcomes(client.ask(many(attempts, i -> req("s" + i)))).getOrDefault("ok", 0);
  }

  private String reads(String rate, String algorithm) {
    return config(
        relay,
        "limits: [{ name: reads, type: req, per: ip, rate: %s, algorithm: %s }]"
            .formatted(rate, algorithm));
  }

  private static String redis(RedisServer server, String onFailure) {
    return "redis: { url: '%s', on_failure: %s }".formatted(server.url(), onFailure);
  }

  @Test
  void theApiReloadsUnderTls(@TempDir Path folder) throws Exception {
    Path chain = folder.resolve("chain.pem");
    Path key = folder.resolve("key.pem");
    TestCertificate.EC.writeChain(chain);
    TestCertificate.EC.writeKey(key);
    try (var secure =
        TestSluice.start(
            config(relay)
                + RunningSluice.WITH_TOKEN
                + "tls: { cert: '%s', key: '%s' }".formatted(chain, key))) {
      assertThat(secure.api("POST /api/reload").getBoolean("reloaded")).isTrue();
    }
  }
}
