package nostr.sluice.queue;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Queue;

/** One connection in a {@link Simulation}. */
final class SimulatedClient {
  /** What becomes of its reads. */
  enum Fate {
    ANSWERED,
    /** The relay never answers. */
    IGNORED,
    /** The client closes each at once. The relay does the work, and sends no answer. */
    CLOSED
  }

  private record Waiting(Duration cost, Duration since) {}

  private final Simulation world;
  private final Queue<Waiting> waiting = new ArrayDeque<>();
  private int unanswered;

  final Reader reader;
  final List<Duration> waits = new ArrayList<>();
  Fate fate = Fate.ANSWERED;
  Duration charged = Duration.ZERO;
  Duration lastAnswer = Duration.ZERO;
  int sent;
  int mostAtOnce;

  SimulatedClient(Simulation world, String address, boolean first) {
    this.world = world;
    this.reader = world.queue.join(address, first, () -> world.schedule(0, this::sendWhatMayGo));
  }

  SimulatedClient ask(int reads, Duration cost) {
    waiting.addAll(Collections.nCopies(reads, new Waiting(cost, world.now())));
    sendWhatMayGo();
    return this;
  }

  void leave() {
    waiting.clear();
    fate = Fate.CLOSED;
    world.queue.leave(reader);
  }

  Duration percentile(int percent) {
    return waits.stream().sorted().toList().get((waits.size() - 1) * percent / 100);
  }

  private void sendWhatMayGo() {
    while (!waiting.isEmpty()) {
      Read read =
          world.queue.tryStart(
              reader, waiting.size(), (time, answered) -> charged = charged.plusNanos(time));
      if (read == null) {
        return;
      }
      Waiting next = waiting.remove();
      sent++;
      mostAtOnce = Math.max(mostAtOnce, ++unanswered);
      if (fate == Fate.CLOSED) {
        world.queue.close(read);
      }
      world.send(next.cost, () -> finish(read, next));
    }
  }

  private void finish(Read read, Waiting asked) {
    unanswered--;
    if (fate == Fate.ANSWERED) {
      lastAnswer = world.now();
      waits.add(lastAnswer.minus(asked.since));
      world.queue.answered(read);
    }
  }
}
