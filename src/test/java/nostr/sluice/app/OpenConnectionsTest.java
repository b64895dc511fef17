package nostr.sluice.app;

import static nostr.sluice.testing.NostrMessages.auth;
import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.outcome;
import static nostr.sluice.testing.NostrMessages.outcomes;
import static nostr.sluice.testing.NostrMessages.req;
import static nostr.sluice.testing.TestSluice.config;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonArray;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.FreePorts;
import nostr.sluice.testing.NostrMessages;
import nostr.sluice.testing.PluginScript;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A reload reaches what open connections have under way: subscriptions, held messages and plugins.
 */
class OpenConnectionsTest {
  private static final String GROUPS =
      "groups: { them: { ips: 192.0.2.1 }, others: { ips: 192.0.2.2 } }";
  private static final String HOLD =
      "limits: [{ name: r, type: event, per: ip, rate: 1/hour, action: delay, max_delay: 1day }]";
  private static final String SIGNER = "[\"REQ\",\"signer\",{\"kinds\":[24133]}]";

  @AutoClose final TestRelay relay = new TestRelay();
  @AutoClose TestSluice sluice;
  @AutoClose TestSocket client;
  @TempDir Path folder;

  private void start(String... route) {
    sluice = TestSluice.start(config(relay, route) + GROUPS);
    client = sluice.connectFrom("192.0.2.1");
  }

  private void reload(String... route) {
    assertThat(sluice.reload(config(relay, route) + GROUPS)).isTrue();
  }

  private void holdTwoEvents() {
    client.send(many(3, i -> note(Signer.random()))).next();
    await().until(() -> sluice.metric("sluice_rule_hits_total", "outcome=delayed") > 0);
  }

  @Test
  void aBlockEndsTheSubscriptionsAndThenTheConnection() {
    start();
    try (TestSocket neighbour = sluice.connectFrom("192.0.2.2")) {
      client.ask(List.of(req("a"), "[\"NEG-OPEN\",\"b\",{},\"61\"]"));
      neighbour.ask(req("c"));
      reload("block: them");

      assertThat(client.next()).startsWith("[\"CLOSED\",\"a\",\"blocked: ");
      assertThat(client.next()).startsWith("[\"NEG-ERR\",\"b\",\"blocked: ");
      assertThat(client.next()).startsWith("[\"NOTICE\",\"blocked: ");
      assertThat(client.nextClose()).isEqualTo("1008 blocked");
      assertThat(neighbour.ask(req("d"))).isEqualTo(eose("d"));
      assertThat(relay.received())
          .contains(NostrMessages.close("a"), "[\"NEG-CLOSE\",\"b\"]")
          .doesNotContain(NostrMessages.close("c"));
    }
  }

  @Test
  void newReadersEndOnlyTheSubscriptionsThatReachTheirKinds() {
    start();
    client.ask(List.of(req("all"), SIGNER));
    reload("readers: { groups: others, except_kinds: 24133 }");

    assertThat(client.next()).startsWith("[\"CLOSED\",\"all\",\"restricted: ");
    assertThat(client.send(NostrMessages.close("all")).ask(SIGNER)).isEqualTo(eose("signer"));
    assertThat(relay.received())
        .containsExactly(req("all"), SIGNER, NostrMessages.close("all"), SIGNER);
  }

  @Test
  void aSubscriptionThatSluiceCannotNameEndsWithItsConnection() {
    start();
    client.ask(req("x".repeat(65)));
    reload("readers: others");

    assertThat(outcome(client.next())).isEqualTo("restricted");
    assertThat(client.nextClose()).startsWith("1008");
  }

  @ParameterizedTest
  @ValueSource(strings = {"[\"CLOSE\",\"a\",0]", "[\"REQ\",\"a\",{\"kinds\":[24133],\"ids\":7}]"})
  void aMessageThatTheRelayRejectsHidesNoSubscription(String rejected) {
    relay.onMessage((relaySide, message) -> relaySide.send("[\"NOTICE\",\"noted\"]"));
    start();
    client.ask(req("a"));
    client.ask(rejected);
    reload("readers: { groups: others, except_kinds: 24133 }");

    assertThat(outcome(client.next())).isEqualTo("restricted");
  }

  @Test
  void aReadThatWaitedBehindAHeldEventMeetsTheNewReaders() {
    start(HOLD);
    client.ask(note(Signer.random()));
    client.send(note(Signer.random()), req("a"));
    await().until(() -> sluice.metric("sluice_rule_hits_total", "outcome=delayed") > 0);
    reload("limits: []", "readers: others");

    assertThat(outcomes(client.next(2))).isEqualTo(Map.of("ok", 1, "restricted", 1));
    assertThat(relay.received()).doesNotContain(req("a"));
  }

  @Test
  void anAuthAsABlockedKeyEndsTheSubscriptions() {
    Signer key = Signer.random();
    sluice =
        TestSluice.start(
            config(relay, "auth: proxy", "host: relay.example.com", "block: keys")
                + "groups: { keys: { pubkeys: %s } }".formatted(key.pubkey()));
    client = sluice.connectFrom("192.0.2.1");
    String challenge = new JsonArray(client.next()).getString(1);
    client.ask(req("a"));
    client.ask(auth(key, challenge));

    assertThat(client.next()).startsWith("[\"CLOSED\",\"a\",\"blocked: ");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          limits: []                                                | ok
          limits: [{ name: r, type: event, per: ip, rate: 1/hour }] | rate-limited
          writers: others                                           | restricted
          """)
  void heldMessagesAreCheckedByTheNewConfigAtOnce(String setting, String outcome) {
    start(HOLD);
    holdTwoEvents();
    reload(setting);

    assertThat(outcomes(client.next(2))).isEqualTo(Map.of(outcome, 2));
  }

  @Test
  void aRenamedRouteTakesItsConnectionsAndItsPluginAlong() throws IOException {
    String plugin = PluginScript.in(folder);
    start(plugin, "caps: { connections: 1 }");
    client.ask(note(Signer.random()));
    reload("name: public", plugin, "caps: { connections: 1, kinds: 1 }");

    assertThat(outcome(client.ask(note(Signer.random())))).isEqualTo("ok");
    assertThat(outcome(client.ask(PluginScript.forbiddenNote()))).isEqualTo("blocked");
    assertThat(outcome(client.ask(event(Signer.random(), 7)))).isEqualTo("blocked");
    assertThat(sluice.metric("sluice_connections", "route=public")).isOne();
    assertThat(sluice.metric("sluice_connections", "route=main")).isZero();
    await().until(() -> PluginScript.running(folder) == 1);
  }

  @Test
  void aRemovedRouteKeepsItsPluginUntilItsLastConnectionEnds() throws IOException {
    start(PluginScript.in(folder));
    reload("name: other", "path: /other");

    assertThat(outcome(client.ask(note(Signer.random())))).isEqualTo("ok");
    assertThat(outcome(client.ask(PluginScript.forbiddenNote()))).isEqualTo("blocked");
    client.close();
    await().until(() -> PluginScript.running(folder) == 0);
  }

  @Test
  void theRouteOfAnotherRelayNeverTakesOverAConnection() {
    start("readers: others");
    sluice.reload(
        "routes: [{ name: open, upstream: 'ws://127.0.0.1:%d' }]".formatted(FreePorts.next()));

    assertThat(outcome(client.ask(req("a")))).isEqualTo("restricted");
  }
}
