package nostr.sluice.app;

import static java.util.concurrent.TimeUnit.SECONDS;
import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.ok;
import static nostr.sluice.testing.NostrMessages.refused;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.Frame;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** A stop lets the work under way finish, and sends the clients away a few at a time. */
class DrainTest {
  private static final String RESTARTING = "1012 restarting";

  @AutoClose final TestRelay relay = new TestRelay().manual();
  @AutoClose final TestSluice sluice = TestSluice.start(config("0"));

  @Test
  void aMessageInFlightIsAnsweredBeforeTheClose() throws Exception {
    String note = note(Signer.random());
    TestSocket client = sluice.connect().send(note);
    TestSocket relaySide = relay.nextConnection();
    assertThat(relaySide.next()).isEqualTo(note);
    TestSocket idle = sluice.connect();

    var drained = drain();
    assertThat(idle.nextClose()).isEqualTo(RESTARTING);
    idle.close();
    assertThat(sluice.admin("/readyz")).isEqualTo("503 draining");
    relaySide.send(ok(note));
    assertThat(client.next()).isEqualTo(ok(note));
    assertThat(client.nextClose()).isEqualTo(RESTARTING);
    assertThat(relaySide.nextClose()).isEqualTo("1001");
    client.close();
    drained.get(30, SECONDS);
    assertThatThrownBy(sluice::openSocket).hasCauseInstanceOf(ConnectException.class);
  }

  @Test
  void aMessageThatComesTooLateIsRefusedInItsOwnFrame() {
    try (TestSocket client = sluice.connect().send(req("open"))) {
      TestSocket relaySide = relay.nextConnection();
      relaySide.next();
      inThread(() -> answerAll(relaySide));
      drain();
      String answer;
      do {
        answer = client.ask(req("late"));
      } while (answer.equals(eose("late")));
      assertThat(answer).startsWith("[\"CLOSED\",\"late\",\"error: restarting");
    }
  }

  @Test
  void neitherASilentRelayNorAnUnresponsiveClientDelaysTheStop() throws Exception {
    try (TestSocket client = sluice.connect().send(req("never answered"));
        TestSocket unfinished = sluice.openSocket().write("GET / HT")) {
      relay.nextConnection().next();
      drain().get(30, SECONDS);
      assertThat(client.nextClose()).isEqualTo(RESTARTING);
      unfinished.awaitEnd();
    }
  }

  @Test
  void theClosesAreSpreadOverTheDrainPeriod() {
    sluice.reload(config("1hour"));
    int count = 4 * Runtime.getRuntime().availableProcessors();
    List<TestSocket> clients = Stream.generate(sluice::connect).limit(count).toList();
    List<TestSocket> relaySides = Stream.generate(relay::nextConnection).limit(count).toList();
    relaySides.forEach(relaySide -> inThread(() -> answerAll(relaySide)));

    drain();
    await().untilAsserted(() -> assertThatThrownBy(() -> sluice.openSocket().close()).isNotNull());
    await().until(() -> closedAmong(clients) > 0);
    assertThat(closedAmong(clients)).isLessThanOrEqualTo(count / 4);
    clients.forEach(TestSocket::close);
  }

  @Test
  void aPlainRequestInFlightGetsItsAnswer() throws Exception {
    var asked = new CompletableFuture<TestSocket>();
    relay.onRequest(asked::complete);
    try (TestSocket client = sluice.openSocket().request("GET / HTTP/1.1")) {
      TestSocket relaySide = asked.get(30, SECONDS);
      var drained = drain();
      await().until(() -> sluice.admin("/readyz").equals("503 draining"));
      relaySide.write("HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nhi");
      assertThat(client.readHead().body()).isEqualTo("hi");
      drained.get(30, SECONDS);
    }
  }

  private static long closedAmong(List<TestSocket> clients) {
    return clients.stream().filter(DrainTest::isClosed).count();
  }

  private static boolean isClosed(TestSocket client) {
    try {
      return !client.send(req("a")).nextMessage().asText().equals(eose("a"));
    } catch (UncheckedIOException gone) {
      return true;
    }
  }

  private static void answerAll(TestSocket relaySide) {
    try (relaySide) {
      for (Frame next = relaySide.nextMessage();
          next.opcode() != Frame.CLOSE;
          next = relaySide.nextMessage()) {
        TestRelay.accept(relaySide, next.asText());
      }
    } catch (UncheckedIOException gone) {
      // The test is over.
    }
  }

  private CompletableFuture<Void> drain() {
    return CompletableFuture.runAsync(sluice::drain, DrainTest::inThread);
  }

  private static void inThread(Runnable task) {
    var thread = new Thread(task);
    thread.setDaemon(true);
    thread.start();
  }

  private String config(String drain) {
    return TestSluice.config(relay, "limits: []") + "drain: " + drain;
  }

  @Test
  void everyEventThatARuleHoldsIsAnswered() {
    sluice.reload(
        TestSluice.config(
                relay,
                "limits: [{ name: r, type: event, per: ip, rate: 1/hour, action: delay, max_delay: 300day }]")
            + "drain: 0");
    List<String> notes = many(300, i -> note(Signer.random()));
    try (TestSocket client = sluice.connect()) {
      TestSocket relaySide = relay.nextConnection();
      inThread(() -> answerAll(relaySide));
      assertThat(client.send(notes).next()).isEqualTo(ok(notes.get(0)));
      drain();

      assertThat(client.next(299))
          .isEqualTo(
              notes.stream()
                  .skip(1)
                  .map(note -> refused(note, "error: restarting; retry in 1s"))
                  .toList());
      assertThat(client.nextClose()).isEqualTo(RESTARTING);
    }
  }
}
