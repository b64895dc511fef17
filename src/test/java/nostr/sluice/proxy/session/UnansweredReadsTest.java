package nostr.sluice.proxy.session;

import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import nostr.sluice.testing.LogCapture;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Reads whose answers Sluice does not see must not hold the queue up. */
class UnansweredReadsTest {
  @AutoClose final TestRelay relay = new TestRelay();
  @AutoClose TestSluice sluice;

  enum Probes {
    ANSWERED,
    IGNORED,
    REFUSED
  }

  @ParameterizedTest
  @EnumSource(Probes.class)
  void readsThatGetNoEoseAllReachTheRelay(Probes probes) {
    relay.onMessage((client, message) -> {});
    if (probes != Probes.ANSWERED) {
      relay.showProbes();
    }
    sluice = TestSluice.start(TestSluice.config(relay, "probe: false"));
    try (var log = new LogCapture();
        TestSocket client = sluice.connect()) {
      if (probes == Probes.REFUSED) {
        relay.onRequest(
            probe -> probe.write("HTTP/1.1 403 Forbidden\r\nContent-Length: 0\r\n\r\n").close());
      }

      client.send(many(200, i -> req("s" + i)));

      await().until(() -> relay.received().containsAll(many(200, i -> req("s" + i))));
      assertThat(log.lines("cannot measure its relay")).hasSize(probes == Probes.ANSWERED ? 0 : 1);
    }
  }

  @Test
  void aClientThatStopsReadingHoldsNoPlace() {
    String event = "[\"EVENT\",\"big\",\"" + "x".repeat(60_000) + "\"]";
    relay.onMessage(
        (client, message) -> {
          while (message.equals(req("big"))) {
            client.send(event);
          }
          TestRelay.accept(client, message);
        });
    sluice = TestSluice.start(TestSluice.config(relay, "queue: { concurrency: 1 }"));
    try (TestSocket stalled = sluice.connectFrom("192.0.2.1");
        TestSocket polite = sluice.connectFrom("192.0.2.2")) {
      stalled.send(req("big"));
      await().until(() -> relay.received().contains(req("big")));

      assertThat(polite.ask(req("polite"))).isEqualTo(eose("polite"));
    }
  }

  @Test
  void aRoundOfNegentropyThatIsTooLargeToParseCountsAsAnswered() {
    String round = "[\"NEG-MSG\",\"sync\",\"" + "61".repeat(100_000) + "\"]";
    relay.onMessage((client, message) -> client.send(round));
    sluice = TestSluice.start(TestSluice.config(relay));
    try (TestSocket client = sluice.connect()) {
      assertThat(client.ask("[\"NEG-OPEN\",\"sync\",{},\"61\"]")).isEqualTo(round);

      assertThat(sluice.metric("sluice_relay_answer_seconds_count")).isEqualTo(1);
    }
  }
}
