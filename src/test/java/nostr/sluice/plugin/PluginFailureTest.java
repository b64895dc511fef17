package nostr.sluice.plugin;

import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.ok;
import static nostr.sluice.testing.NostrMessages.outcome;
import static nostr.sluice.testing.NostrMessages.outcomes;
import static nostr.sluice.testing.NostrMessages.refused;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import nostr.sluice.testing.LogCapture;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * When an event makes a plugin fail, only that event is refused. {@code on_failure} applies to a
 * plugin that is down.
 */
class PluginFailureTest extends PluginFixture {
  private static final String REJECTED = "blocked: no thanks";

  private void assertAsked() {
    String forbidden = saying("do-reject");
    assertThat(client.ask(forbidden)).isEqualTo(refused(forbidden, REJECTED));
  }

  @ParameterizedTest
  @ValueSource(strings = {"crash", "hang", "babble", "ramble", "mistake", "invent"})
  void theEventThatMakesItFailIsRefusedEvenUnderOpen(String fault) throws IOException {
    plugin("timeout: 1s, on_failure: open");
    assertAsked();
    String fatal = saying("do-" + fault);

    assertThat(client.ask(fatal)).isEqualTo(refused(fatal, FAILED));
    assertAsked();
    List<String> pids = noted("pids");
    assertThat(pids.subList(0, pids.size() - 1)).isNotEmpty().noneMatch(PluginFixture::runs);
    assertThat(relay.received()).isEmpty();
    assertThat(sluice.metric("sluice_plugin_failures_total")).isPositive();
    assertThat(sluice.metric("sluice_plugin_fallbacks_total")).isZero();
  }

  @ParameterizedTest
  @CsvSource({
    "closed, do-crash, 198.51.100.1, gm, ok",
    "open, do-crash, 198.51.100.1, do-reject, blocked",
    "closed, do-ignore, 198.51.100.1, gm, ok",
    "open, do-ignore, 192.0.2.7, do-reject, blocked",
    "closed, then-end, 198.51.100.1, gm, ok",
  })
  void aFloodOfFatalEventsCostsAnotherClientNothing(
      String onFailure, String fatal, String address, String content, String outcome) {
    plugin("timeout: 500ms, on_failure: " + onFailure);
    assertAsked();
    List<TestSocket> flooders =
        Stream.generate(() -> sluice.connectFrom(address)).limit(30).toList();
    flooders.forEach(flooder -> flooder.send(many(5, i -> saying(fatal))));
    await().until(() -> sluice.metric("sluice_plugin_failures_total") > 0);

    assertThat(outcomes(many(50, i -> client.ask(saying(content))))).isEqualTo(Map.of(outcome, 50));
    assertThat(sluice.metric("sluice_plugin_fallbacks_total")).isZero();
    flooders.forEach(TestSocket::close);
  }

  @ParameterizedTest
  @ValueSource(strings = {"then-end", "then-ignore", "then-repeat"})
  void anEventIsNotRefusedForAFailureThatTheOneBeforeItCaused(String fault) {
    plugin("timeout: 1s");
    List<String> sent = List.of(saying(fault), saying("gm"));

    assertThat(client.ask(sent)).containsExactly(ok(sent.get(0)), ok(sent.get(1)));
    assertThat(sluice.metric("sluice_plugin_failures_total")).isPositive();
  }

  @Test
  void aPluginThatEndsWhileIdleIsNotDown() throws IOException {
    plugin("timeout: 30s, on_failure: open");
    assertAsked();

    ProcessHandle.of(Long.parseLong(noted("pids").get(0))).orElseThrow().destroyForcibly();
    assertAsked();
  }

  @Test
  void aPluginThatFailsOnSluicesOwnNoteButAnswersOthersIsNotDown() throws IOException {
    Files.createFile(folder.resolve("picky"));
    plugin("timeout: 30s, on_failure: open");
    assertAsked();
    String fatal = saying("do-crash");

    assertThat(client.ask(fatal)).isEqualTo(refused(fatal, FAILED));
    assertAsked();
  }

  @Test
  void aPluginThatFailsOnEverythingIsDownUntilItIsFixed() throws IOException {
    plugin("timeout: 30s");
    assertAsked();
    Files.createFile(folder.resolve("broken"));
    String first = note(alice);
    String second = note(alice);

    assertThat(client.ask(List.of(first, second)))
        .containsExactly(refused(first, DOWN), refused(second, DOWN));
    Files.delete(folder.resolve("broken"));
    awaitRejection(REJECTED);
  }

  @Test
  void eventsPassAnOpenPluginThatIsDownAndItsPausesGrow() {
    try (var log = new LogCapture()) {
      route("plugin: { command: [sh, -c, exit 3], on_failure: open }");
      String event = note(alice);

      assertThat(client.ask(event)).isEqualTo(ok(event));
      assertThat(sluice.metric("sluice_plugin_fallbacks_total")).isEqualTo(1);
      assertThat(client.ask(saying("x".repeat(70_000)))).contains("too large");
      await().until(() -> !log.lines("events pass until it restarts in 800ms").isEmpty());

      plugin("timeout: 30s, on_failure: open");
      assertAsked();
    }
  }

  @Test
  void aPluginThatStopsReadingCannotHoldUpALargeEvent() throws IOException {
    Files.writeString(script, SCRIPT.replace("esac", "esac; exec sleep 600"));
    plugin("timeout: 200ms, max_event_bytes: 1MiB");
    assertAsked();
    String large = saying("x".repeat(500_000));

    assertThat(client.ask(large)).isEqualTo(refused(large, FAILED));
  }

  @Test
  void theRealEventOfAHealthCheckCostsTheNextClientNothing() throws IOException {
    Files.createFile(folder.resolve("picky"));
    plugin("timeout: 500ms");
    try (TestSocket other = sluice.connectFrom("198.51.100.1")) {
      other.ask(saying("then-ignore"));
    }

    assertAsked();
  }

  @Test
  void aSuspectsEventGetsItsSecondTryWhileOthersKeepThePluginBusy() throws Exception {
    Files.writeString(script, SCRIPT.replace("\nsay()", "\nsleep 0.2\nsay()"));
    plugin("timeout: 2s");
    try (TestSocket suspect = sluice.connectFrom("198.51.100.1")) {
      suspect.ask(saying("do-crash"));
      assertAsked();
      String fatal = saying("do-crash");
      int starts = noted("pids").size();

      var answer = CompletableFuture.supplyAsync(() -> suspect.ask(fatal));
      await()
          .pollInterval(Duration.ofMillis(20))
          .until(() -> outcome(client.ask(saying("gm"))).equals("ok") && answer.isDone());

      assertThat(answer.get()).isEqualTo(refused(fatal, FAILED));
      assertThat(noted("pids").size() - starts).isLessThanOrEqualTo(3);
    }
  }
}
