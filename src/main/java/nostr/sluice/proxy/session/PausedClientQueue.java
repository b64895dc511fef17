package nostr.sluice.proxy.session;

import io.vertx.core.Vertx;
import java.util.ArrayDeque;
import java.util.Queue;

/**
 * Where the flooders of one event loop queue. One goes on each millisecond, so that together they
 * take a small share of the loop however many they are, and TCP holds back the rest of their flood.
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
