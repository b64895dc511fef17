package nostr.sluice.proxy.session;

import io.vertx.core.Vertx;
import java.util.ArrayDeque;
import java.util.Queue;

/**
 * The clients of one event loop that are paused for flooding. One is resumed in each period, so
 * together they take a bounded share of the loop however many they are. TCP holds back the rest.
 */
final class PausedClientQueue {
  /** An honest client that is often refused waits here too, for one period for each flooder. */
  private static final long PERIOD_MILLIS = 1;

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
