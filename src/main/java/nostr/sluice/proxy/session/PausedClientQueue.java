package nostr.sluice.proxy.session;

import io.vertx.core.Vertx;
import java.util.ArrayDeque;
import java.util.Queue;

/**
 * The clients of one event loop that are paused for flooding. One is resumed each millisecond, so
 * together they take a small share of the loop however many they are. TCP holds back the rest.
 */
final class PausedClientQueue {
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
        1,
        timer -> {
          Runnable next = waiting.remove();
          if (!waiting.isEmpty()) {
            scheduleNext();
          }
          next.run();
        });
  }
}
