package nostr.sluice.proxy.session;

import static nostr.sluice.testing.NostrMessages.auth;
import static nostr.sluice.testing.NostrMessages.close;
import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.ok;
import static nostr.sluice.testing.NostrMessages.req;
import static nostr.sluice.testing.OneThreadRelay.costly;
import static nostr.sluice.testing.RunningSluice.WITH_TOKEN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import nostr.sluice.nostr.MessageWriter;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.LogCapture;
import nostr.sluice.testing.NostrMessages;
import nostr.sluice.testing.OneThreadRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The queue for reads, on real sockets. {@code ReadQueueTest} has its timelines. */
class ReadQueueingTest {
  private static final String BUSY = "rate-limited: the relay is busy; retry in 5s";
  private static final String ONE_AT_A_TIME = "queue: { concurrency: 1 }";

  @AutoClose final OneThreadRelay relay = new OneThreadRelay();
  @AutoClose TestSluice sluice;
  @AutoClose TestSocket heavy;

  private final Signer alice = Signer.random();

  @Test
  void aBurstOfCostlyReadsThatIsLeftBehindNeverReachesTheRelay() {
    try (var log = new LogCapture()) {
      start();
      heavy.send(many(400, i -> costly("s" + i)));
      awaitDepth(398);
      relay.awaitProbe();
      heavy.close();
      awaitDepth(0);
      relay.finish(400);

      try (TestSocket polite = sluice.connectFrom("192.0.2.2")) {
        assertThat(polite.ask(req("polite"))).isEqualTo(eose("polite"));
      }
      assertThat(reads()).containsExactly(costly("s0"), costly("s1"), req("polite"));
      assertThat(sluice.metric("sluice_queue_reads_total", "outcome=withdrawn")).isEqualTo(398);
      JsonObject heaviest =
          sluice.api("GET /api/relay-time").getJsonArray("addresses").getJsonObject(0);
      assertThat(heaviest.getString("ip")).isEqualTo("192.0.2.1");
      assertThat(heaviest.getJsonObject("costliest").getString("shape"))
          .isEqualTo("REQ {#t: 2, kinds: 1, limit}");
      assertThat(log.lines("secret")).isEmpty();
    }
  }

  @Test
  void theDigestNamesWhoUsedTheRelaysTime() {
    try (var log = new LogCapture()) {
      start();
      heavy.send(costly("a"));
      relay.awaitProbe();
      relay.finish(1);
      assertThat(heavy.next()).isEqualTo(eose("a"));
      await().until(() -> sluice.metric("sluice_relay_time_seconds_total") > 0);
      assertThat(sluice.metric("sluice_relay_answer_seconds_count")).isEqualTo(1);

      sluice.close();
      sluice = null;

      assertThat(log.lines("relay's time"))
          .singleElement()
          .asString()
          .containsPattern(
              "192.0.2.1 took \\d+ ms in 1 reads .* for REQ \\{#t: 2, kinds: 1, limit}");
    }
  }

  @Test
  void anotherAddressGoesBeforeTheRestOfABurst() {
    start(ONE_AT_A_TIME);
    heavy.send(many(20, i -> costly("s" + i)));
    awaitDepth(19);
    try (TestSocket polite = sluice.connectFrom("192.0.2.2")) {
      polite.send(req("polite"));
      awaitDepth(20);
      relay.finish(1);

      assertThat(polite.next()).isEqualTo(eose("polite"));
    }
    relay.finish(19);
    assertThat(heavy.next(20)).isEqualTo(many(20, i -> eose("s" + i)));
  }

  @Test
  void aGroupGoesFirst() {
    String members = "groups: { members: { ips: [192.0.2.1] } }";
    sluice = TestSluice.start(config("queue: { concurrency: 1, first: [members] }") + members);
    heavy = sluice.connectFrom("192.0.2.1").send(many(3, i -> costly("s" + i)));
    awaitDepth(2);
    try (TestSocket stranger = sluice.connectFrom("192.0.2.2").send(req("stranger"))) {
      awaitDepth(3);
      relay.finish(3);

      assertThat(stranger.next()).isEqualTo(eose("stranger"));
      assertThat(reads()).endsWith(costly("s2"), req("stranger"));
    }
  }

  @Test
  void aReadThatWaitsTooLongIsRefusedInItsOwnFrameAndEarnsNoBan() {
    sluice =
        TestSluice.start(
            config("queue: { concurrency: 1, max_wait: 100ms }") + "bans: { after: 1/min }");
    heavy = sluice.connectFrom("192.0.2.1");

    heavy.send(costly("a"), req("b"), "[\"COUNT\",\"c\",{}]", "[\"NEG-OPEN\",\"d\",{},\"61\"]");

    assertThat(heavy.next(3))
        .containsExactly(
            MessageWriter.closed("b", BUSY),
            MessageWriter.closed("c", BUSY),
            "[\"NEG-ERR\",\"d\",\"" + BUSY + "\"]");
    String note = note(alice);
    assertThat(heavy.send(close("b")).ask(note)).isEqualTo(ok(note));
    assertThat(relay.received()).containsExactly(costly("a"), note);
    assertThat(sluice.metric("sluice_decisions_total", "outcome=limited")).isEqualTo(3);
    assertThat(sluice.metric("sluice_banned_addresses")).isZero();
  }

  @Test
  void aReplacementThatWaitsTooLongEndsTheSubscriptionAtTheRelay() {
    start("queue: { concurrency: 1, max_wait: 100ms }");
    assertThat(heavy.ask(req("a"))).isEqualTo(eose("a"));

    assertThat(heavy.send(costly("b")).ask(req("a"))).isEqualTo(MessageWriter.closed("a", BUSY));

    await().until(() -> relay.received().contains(close("a")));
  }

  @Test
  void whatIsClosedOrReplacedWhileItWaitsIsNeverSent() {
    start(ONE_AT_A_TIME, "caps: { subscriptions: 3 }");
    heavy.send(
        costly("first"),
        costly("closed"),
        costly("replaced"),
        "[\"NEG-OPEN\",\"n\",{},\"61\"]",
        "[\"NEG-CLOSE\",\"n\"]",
        close("closed"),
        req("replaced"),
        req("last"));
    await().until(() -> sluice.metric("sluice_queue_reads_total", "outcome=withdrawn") == 3);
    relay.finish(1);

    assertThat(heavy.next(3)).containsExactly(eose("first"), eose("replaced"), eose("last"));
    assertThat(relay.received()).containsExactly(costly("first"), req("replaced"), req("last"));
  }

  @Test
  void twoReadsUnderOneIdAreAnsweredInTheirOrder() {
    start();
    heavy.send(costly("same"), costly("same"));
    await().until(() -> reads().size() == 2);

    relay.finish(2);

    assertThat(heavy.next(2)).containsOnly(eose("same"));
    assertThat(sluice.metric("sluice_relay_answer_seconds_count")).isEqualTo(2);
  }

  @Test
  void aSyncThatFetchesIdsUnderOneSubscriptionLosesNoRequest() {
    start(ONE_AT_A_TIME);
    heavy.ask("[\"NEG-OPEN\",\"sync\",{},\"61\"]");
    List<String> fetches = many(3, i -> "[\"REQ\",\"down\",{\"ids\":[\"" + i + "\"]}]");
    heavy.send(costly("a"), fetches.get(0), fetches.get(1), close("down"), fetches.get(2));
    awaitDepth(3);

    relay.finish(1);

    assertThat(heavy.next(4)).endsWith(eose("down"), eose("down"), eose("down"));
    assertThat(relay.received()).endsWith(fetches.get(1), close("down"), fetches.get(2));
  }

  @Test
  void anEventAndAnAuthPassReadsThatWait() {
    start(ONE_AT_A_TIME);
    List<String> writes = List.of(note(alice), event(alice, 24133), auth(alice, "challenge"));

    heavy.send(costly("a"), costly("b"));

    assertThat(heavy.ask(writes)).isEqualTo(writes.stream().map(NostrMessages::ok).toList());
    assertThat(reads()).containsExactly(costly("a"));
  }

  @Test
  void anEphemeralEventNeverPassesTheSubscriptionForItsReply() {
    start(ONE_AT_A_TIME);
    String replies = "[\"REQ\",\"replies\",{\"kinds\":[24133]}]";
    String note = note(alice);
    String request = event(alice, 24133);

    assertThat(heavy.send(costly("a"), replies, request, note).next()).isEqualTo(ok(note));
    relay.finish(1);

    assertThat(heavy.next(3)).contains(ok(request));
    assertThat(relay.received()).containsExactly(costly("a"), note, replies, request);
  }

  @Test
  void aClientThatLeavesStillHasItsEventsSent() {
    start(ONE_AT_A_TIME);
    String request = event(alice, 24133);
    heavy.send(costly("a"), req("replies"), request);
    awaitDepth(1);

    heavy.close();

    await().until(() -> relay.received().equals(List.of(costly("a"), request)));
  }

  @Test
  void aConnectionHoldsOnlySoMuchAndLosesNothing() {
    start(ONE_AT_A_TIME);
    String padding = "x".repeat(100_000);
    heavy.send(costly("first"));
    var sending =
        CompletableFuture.runAsync(
            () ->
                heavy.send(
                    many(60, i -> "[\"REQ\",\"s%d\",{\"search\":\"%s\"}]".formatted(i, padding))));

    awaitDepth(21);
    relay.finish(1);

    assertThat(heavy.next(61)).endsWith(eose("s59"));
    sending.join();
  }

  @Test
  void aReloadThatSwitchesTheQueueOffSendsWhatWaits() {
    start(ONE_AT_A_TIME);
    heavy.send(many(10, i -> costly("s" + i)));
    awaitDepth(9);

    assertThat(sluice.reload(config("queue: false"))).isTrue();

    await().until(() -> reads().equals(many(10, i -> costly("s" + i))));
    assertThat(sluice.metric("sluice_queue_window")).isZero();
  }

  @Test
  void aReloadThatRenamesTheRouteLosesNoRead() {
    start(ONE_AT_A_TIME);
    heavy.send(many(10, i -> costly("s" + i)));
    awaitDepth(9);

    assertThat(sluice.reload(config("name: renamed", ONE_AT_A_TIME))).isTrue();
    relay.finish(10);

    assertThat(heavy.next(10)).isEqualTo(many(10, i -> eose("s" + i)));
    awaitDepth(0);
  }

  @Test
  void aReloadThatRemovesAReaderRefusesWhatWaits() {
    start(ONE_AT_A_TIME);
    heavy.send(costly("a"), "[\"COUNT\",\"b\",{\"kinds\":[4]}]");
    awaitDepth(1);

    assertThat(sluice.reload(config(ONE_AT_A_TIME, "readers: { groups: [], kinds: [4] }")))
        .isTrue();

    assertThat(heavy.next()).startsWith("[\"CLOSED\",\"b\",\"restricted:");
  }

  @Test
  void aBanAnswersWhatWaits() {
    start(ONE_AT_A_TIME);
    heavy.send(costly("a"), req("b"));
    awaitDepth(1);

    sluice.api("POST /api/bans?ip=192.0.2.1&duration=1hour");

    assertThat(heavy.next()).startsWith("[\"CLOSED\",\"b\",\"blocked:");
    assertThat(reads()).containsExactly(costly("a"));
  }

  @Test
  void aStopAnswersWhatWaits() {
    start(ONE_AT_A_TIME);
    heavy.send(costly("a"), req("b"));
    awaitDepth(1);

    var stopping = CompletableFuture.runAsync(sluice::drain);

    assertThat(heavy.next()).isEqualTo(MessageWriter.closed("b", "error: restarting; retry in 1s"));
    relay.finish(1);
    heavy.close();
    stopping.join();
  }

  @ParameterizedTest
  @ValueSource(strings = {"limits: []", "queue: false", "queue: true\nshadow"})
  void withoutTheQueueOrInADryRunNoReadWaits(String settings) {
    String shadow = settings.endsWith("shadow") ? "shadow: true" : "";
    sluice = TestSluice.start(config(settings.lines().findFirst().orElseThrow()) + shadow);

    heavy = sluice.connect().send(many(50, i -> costly("s" + i)));

    await().until(() -> reads().size() == 50);
    assertThat(sluice.metric("sluice_queue_window")).isZero();
  }

  private void start(String... settings) {
    sluice = TestSluice.start(config(settings));
    heavy = sluice.connectFrom("192.0.2.1");
  }

  private String config(String... settings) {
    return TestSluice.config(relay.relay(), settings) + WITH_TOKEN + "drain: 1ms\n";
  }

  private List<String> reads() {
    return relay.received().stream().filter(message -> message.startsWith("[\"REQ\"")).toList();
  }

  private void awaitDepth(int reads) {
    await().until(() -> sluice.metric("sluice_queue_depth"), depth -> depth == reads);
  }
}
