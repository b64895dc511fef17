package nostr.sluice.queue;

import static java.time.Duration.ofNanos;
import static java.util.Comparator.comparingLong;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Random;

/** The real queue between simulated clients and a simulated relay, on a simulated clock. */
final class Simulation implements Prober {
  static final Duration TRIVIAL = ofNanos(500_000);

  private record Task(long at, long order, Runnable action) {}

  private record Job(Duration time, Runnable done) {}

  private final Queue<Task> tasks =
      new PriorityQueue<>(comparingLong(Task::at).thenComparingLong(Task::order));
  private final Queue<Job> backlog = new ArrayDeque<>();
  private final List<Job> batch = new ArrayList<>();
  private final Random random = new Random(1);
  private final int threads;
  private long oneWay;
  private long now;
  private long order;
  private int running;

  final ReadQueue queue = new ReadQueue(() -> now, this);
  boolean refusesProbes;

  /** Whether it takes all that has arrived in any order, and its answers race, as with Node.js. */
  boolean reorders;

  long busyNanos;
  int probes;

  Simulation(int threads, Duration roundTrip) {
    this.threads = threads;
    moveRelay(roundTrip);
  }

  void moveRelay(Duration roundTrip) {
    oneWay = roundTrip.toNanos() / 2;
  }

  Duration now() {
    return ofNanos(now);
  }

  void run(Duration time) {
    long end = now + time.toNanos();
    while (!tasks.isEmpty() && tasks.element().at <= end) {
      Task task = tasks.remove();
      now = task.at;
      task.action.run();
    }
    now = end;
  }

  void every(Duration period, Duration offset, Runnable action) {
    schedule(
        offset.toNanos(),
        () -> {
          action.run();
          every(period, period, action);
        });
  }

  /** The relay runs what it gets in order, on its threads. */
  void send(Duration time, Runnable onAnswer) {
    schedule(
        oneWay,
        () -> {
          backlog.add(
              new Job(
                  time,
                  () -> schedule(oneWay + (reorders ? random.nextInt(4_000_000) : 0), onAnswer)));
          work();
        });
  }

  @Override
  public void schedule(long delay, Runnable task) {
    tasks.add(new Task(now + delay, order++, task));
  }

  @Override
  public void probe(Listener listener) {
    probes++;
    schedule(
        0,
        () -> {
          if (refusesProbes) {
            listener.unavailable();
          } else {
            listener.sent();
            send(TRIVIAL, () -> listener.answered(2 * oneWay));
          }
        });
  }

  private void work() {
    while (running < threads && !(batch.isEmpty() && backlog.isEmpty())) {
      if (reorders && batch.isEmpty()) {
        batch.addAll(backlog);
        backlog.clear();
        Collections.shuffle(batch, random);
      }
      Job job = batch.isEmpty() ? backlog.remove() : batch.remove(0);
      running++;
      schedule(
          job.time.toNanos(),
          () -> {
            running--;
            busyNanos += job.time.toNanos();
            job.done.run();
            work();
          });
    }
  }
}
