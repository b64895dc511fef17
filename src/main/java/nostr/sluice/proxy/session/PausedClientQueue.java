package nostr.sluice.proxy.session;

import io.vertx.core.Vertx;
import java.util.ArrayDeque;
import java.util.Queue;

/**
 * The clients of one event loop that are paused for flooding. One is resumed in each period, so
 * together they take a small share of the loop however many they are. TCP holds back the rest.
 */
final class PausedClientQueue {
  /** With a shorter one, floods make so much garbage that its pauses show in the others' p99. */
  private static final long PERIOD_MILLIS = 4;

  private final Vertx vertx;
  private final Queue<Runnable> waiting = new ArrayDeque<>();

  PausedClientQueue(Vertx vertx) {
    this.vertx = vertx;
  }

  void add(Runnable resume) {
    waiting.add(resume);
    if (waiting.size() == 1) {
      scheduleNext();
    }
  }

  private void scheduleNext() {
    vertx.setTimer(
        PERIOD_MILLIS,
        timer -> {
          Runnable next = waiting.remove();
          if (!waiting.isEmpty()) {
            scheduleNext();
          }
          next.run();
        });
  }
}
