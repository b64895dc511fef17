package nostr.sluice.proxy;

import static nostr.sluice.testing.NostrMessages.auth;
import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.outcome;
import static nostr.sluice.testing.NostrMessages.outcomes;
import static nostr.sluice.testing.NostrMessages.refused;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonArray;
import java.util.Map;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.LogCapture;
import nostr.sluice.testing.NostrMessages;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Every refusal comes in the frame that the client waits for, with a wait that is true. */
class RefusalTest {
  private static final String ONE_A_MINUTE =
      "{name: all, type: message, per: ip, rate: 1/min, algorithm: sliding_window}";
  private static final String REASON = "rate-limited: slow down (all); retry in 60s";

  @AutoClose final TestRelay relay = new TestRelay();
  @AutoClose final TestSluice sluice = TestSluice.limiting(relay, ONE_A_MINUTE);
  @AutoClose final TestSocket client = sluice.connect();
  final Signer alice = Signer.random();

  @Test
  void eachVerbIsRefusedInItsOwnFrame() {
    client.ask(req("spent"));
    String note = note(alice);
    String auth = auth(alice, "challenge");

    assertThat(client.ask(note)).isEqualTo(refused(note, REASON));
    assertThat(client.ask(auth)).isEqualTo(refused(auth, REASON));
    assertThat(client.ask(req("a"))).isEqualTo(JsonArray.of("CLOSED", "a", REASON).encode());
    assertThat(client.ask("[\"COUNT\",\"b\",{}]"))
        .isEqualTo(JsonArray.of("CLOSED", "b", REASON).encode());
    assertThat(client.ask("[\"NEG-OPEN\",\"c\",{},\"61\"]"))
        .isEqualTo(JsonArray.of("NEG-ERR", "c", REASON).encode());
    assertThat(client.ask("[\"NEG-MSG\",\"d\",\"61\"]"))
        .isEqualTo(JsonArray.of("NEG-ERR", "d", REASON).encode());
    assertThat(client.ask("[\"PING\"]")).isEqualTo(JsonArray.of("NOTICE", REASON).encode());
    assertThat(relay.received()).containsExactly(req("spent"));
  }

  @Test
  void aRefusedReplacementEndsTheSubscriptionAtTheRelayToo() {
    client.ask(req("a"));
    assertThat(outcome(client.ask(req("a")))).isEqualTo("rate-limited");
    await()
        .untilAsserted(
            () -> assertThat(relay.received()).containsExactly(req("a"), NostrMessages.close("a")));
  }

  @Test
  void aRefusedRoundEndsTheNegentropySessionAtTheRelayToo() {
    client.ask("[\"NEG-OPEN\",\"a\",{},\"61\"]");
    assertThat(outcome(client.ask("[\"NEG-MSG\",\"a\",\"61\"]"))).isEqualTo("rate-limited");
    await()
        .untilAsserted(
            () -> assertThat(relay.received()).hasSize(2).endsWith("[\"NEG-CLOSE\",\"a\"]"));
  }

  @Test
  void aCloseIsFreeAndReachesTheRelayOnlyIfTheRelayKnowsTheId() {
    client.send(
        req("live"), req("refused"), NostrMessages.close("refused"), NostrMessages.close("live"));
    assertThat(outcomes(client.next(2))).isEqualTo(Map.of("ok", 1, "rate-limited", 1));
    await()
        .untilAsserted(
            () ->
                assertThat(relay.received())
                    .containsExactly(req("live"), NostrMessages.close("live")));

    assertThat(client.ask(NostrMessages.close("live")))
        .as("a second CLOSE is a message like any other")
        .contains("NOTICE", REASON);
  }

  @Test
  void textThatTheClientChoseStaysText() {
    String id = "\",true]\n\\ \u0000 😀";
    client.ask(req("spent"));
    assertThat(new JsonArray(client.ask(JsonArray.of("REQ", id).encode())))
        .containsExactly("CLOSED", id, REASON);
  }

  @Test
  void refusalsAreCountedAndTheLogGetsOnlyASummary() {
    try (var log = new LogCapture()) {
      try (var flooded = TestSluice.limiting(relay, ONE_A_MINUTE);
          TestSocket flooder = flooded.connectFrom("192.0.2.9")) {
        flooder.ask(many(200, i -> event(alice, i < 100 ? 1 : 31234)));
        assertThat(
                flooded.metric(
                    "sluice_decisions_total", "route=main", "type=event", "outcome=allowed"))
            .isEqualTo(1);
        assertThat(flooded.metric("sluice_decisions_total", "type=event", "outcome=limited"))
            .isEqualTo(199);
        assertThat(flooded.metric("sluice_rule_hits_total", "rule=all", "outcome=limited"))
            .isEqualTo(199);
        assertThat(flooded.metric("sluice_events_total", "kind=1", "outcome=limited"))
            .isEqualTo(99);
        assertThat(flooded.metric("sluice_events_total", "kind=addressable")).isEqualTo(100);
        assertThat(flooded.metric("sluice_bytes_total", "direction=to_relay"))
            .isEqualTo(relay.received().get(0).length());
      }
      assertThat(log.lines("192.0.2.9")).singleElement().asString().contains("refused: 199 all");
    }
  }
}
