package nostr.sluice.testing;

import static org.awaitility.Awaitility.await;

import java.io.UncheckedIOException;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;

/**
 * A relay that does one REQ at a time, Sluice's probes included. A costly REQ blocks the others
 * until the test lets it finish. Events are taken beside them.
 */
public final class OneThreadRelay implements AutoCloseable {
  private final TestRelay relay = new TestRelay().showProbes().onMessage(this::onMessage);
  private final ExecutorService thread = Executors.newSingleThreadExecutor();
  private final Semaphore finished = new Semaphore(0);

  public static String costly(String id) {
    return "[\"REQ\",\"" + id + "\",{\"#t\":[\"costly\",\"secret\"],\"kinds\":[1],\"limit\":1}]";
  }

  public TestRelay relay() {
    return relay;
  }

  /** Lets so many costly REQs finish, now or when they come. */
  public void finish(int reads) {
    finished.release(reads);
  }

  /** What clients have sent, without Sluice's probes. */
  public List<String> received() {
    return relay.received().stream().filter(message -> !message.contains("sluice-")).toList();
  }

  /** Waits until the queue has found a read slow enough to send a probe after it. */
  public void awaitProbe() {
    await().until(() -> relay.received().stream().anyMatch(sent -> sent.contains("\"ids\"")));
  }

  @Override
  public void close() {
    thread.shutdownNow();
    relay.close();
  }

  private void onMessage(TestSocket client, String message) {
    if (!message.matches("\\[\"(REQ|COUNT|NEG-OPEN)\".*")) {
      TestRelay.accept(client, message);
      return;
    }
    thread.execute(
        () -> {
          try {
            finished.acquire(message.contains("costly") ? 1 : 0);
            TestRelay.accept(client, message);
          } catch (InterruptedException | UncheckedIOException clientOrTestHasEnded) {
            // A real relay goes on with the next REQ too.
          }
        });
  }
}
