package nostr.sluice.proxy;

import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.outcomes;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import nostr.sluice.config.load.Flag;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.LogCapture;
import nostr.sluice.testing.PluginScript;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Shadow mode bans nobody, and with {@code all} only access control refuses. */
class DryRunTest {
  @AutoClose final LogCapture log = new LogCapture();
  @AutoClose final TestRelay relay = new TestRelay();
  @AutoClose TestSluice sluice;
  @AutoClose TestSocket client;
  @TempDir Path folder;

  private void start(String shadow, String... route) {
    sluice =
        TestSluice.start(
            TestSluice.config(relay, route)
                + "bans: { after: 3/min }\ngroups: { spam: { ips: 198.51.100.1 } }",
            Map.of(Flag.SHADOW, shadow));
    client = sluice.connectFrom("192.0.2.1");
  }

  private double counted(String by) {
    return sluice.metric("sluice_shadow_refusals_total", "by=" + by);
  }

  @Test
  void shadowEnforcesCapsButBansNobodyAndSaysSo() {
    start("true", "caps: { subscriptions: 3 }");

    assertThat(outcomes(client.ask(many(20, i -> req("s" + i)))))
        .isEqualTo(Map.of("ok", 3, "blocked", 17));
    assertThat(sluice.statusFrom("192.0.2.1")).isEqualTo(101);
    assertThat(log.lines("Shadow mode"))
        .singleElement()
        .asString()
        .contains("caps", "still enforced");
  }

  @Test
  void underAllEveryCapOnlyCounts() {
    start(
        "all",
        "caps: { subscriptions: 1, neg_sessions: 0, filters: 1, filter_limit: 10, kinds: 1, message_bytes: 1KiB,",
        "  connections: 1, connections_per_ip: 1 }");
    List<String> messages =
        List.of(
            "[\"REQ\",\"a\",{\"limit\":99}]",
            "[\"REQ\",\"b\",{\"limit\":1}]",
            "[\"COUNT\",\"c\",{},{}]",
            "[\"NEG-OPEN\",\"d\",{},\"61\"]",
            event(Signer.random(), 7),
            event(Signer.random().sign(1, Instant.now(), List.of(), "x".repeat(2000))));

    assertThat(outcomes(client.ask(messages))).isEqualTo(Map.of("ok", 6));
    assertThat(relay.received()).isEqualTo(messages);
    assertThat(sluice.statusFrom("192.0.2.1")).isEqualTo(101);
    assertThat(counted("caps")).isEqualTo(7);
    try (TestSocket http =
        sluice.openSocket().request("GET / HTTP/1.1", "Accept: application/nostr+json")) {
      assertThat(new JsonObject(http.readHead().body()).getJsonObject("limitation").getMap())
          .isEqualTo(Map.of("max_message_length", 1 << 20));
    }
  }

  @Test
  void underAllAPluginOnlyCounts() throws IOException {
    start("all", PluginScript.in(folder));

    assertThat(outcomes(client.ask(List.of(PluginScript.forbiddenNote(), note(Signer.random())))))
        .isEqualTo(Map.of("ok", 2));
    assertThat(counted("plugin")).isOne();
    assertThat(sluice.api("GET /api/status").encode())
        .contains("\"would_refuse\":{\"caps\":0,\"plugin\":1}");
  }

  @Test
  void accessControlAlwaysHolds() {
    start("all", "block: spam", "readers: []", "writers: []");

    assertThat(outcomes(client.ask(List.of(req("a"), note(Signer.random())))))
        .isEqualTo(Map.of("restricted", 2));
    assertThat(sluice.statusFrom("198.51.100.1")).isEqualTo(403);
  }
}
