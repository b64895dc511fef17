package nostr.sluice.metrics;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntSupplier;
import java.util.stream.LongStream;

/** The meters of one route's queue for reads, and of the relay time that they use. */
public final class QueueMetrics {
  private enum Outcome {
    SENT,
    WITHDRAWN,
    TIMED_OUT
  }

  private static final long[] BUCKET_MILLIS = {
    1, 5, 10, 25, 50, 100, 250, 500, 1_000, 2_500, 5_000, 10_000, 30_000, 60_000
  };

  private final Timer answerTime;
  private final Timer waitTime;
  private final Counter relaySeconds;
  private final Meters.Counters<Outcome> reads;
  private final RelayTimeUsers users = new RelayTimeUsers(InstantSource.system());
  private final AtomicInteger overBudget = new AtomicInteger();
  private volatile IntSupplier depth = () -> 0;
  private volatile IntSupplier window = () -> 0;

  QueueMetrics(Meters meters) {
    List<Duration> buckets = LongStream.of(BUCKET_MILLIS).mapToObj(Duration::ofMillis).toList();
    answerTime =
        meters.histogram("sluice.relay.answer", "From sending a read to its answer", buckets);
    waitTime = meters.histogram("sluice.queue.wait", "How long a read waited to be sent", buckets);
    relaySeconds = meters.counter("sluice.relay.time.seconds", "Relay time that reads have used");
    reads =
        meters.counters("sluice.queue.reads", "How reads left the queue", "outcome", Outcome.class);
    meters.gauge(
        "sluice.queue.depth", "Reads that wait for their turn or their budget", this::depth);
    meters.gauge("sluice.queue.window", "Reads that may be at the relay; 0 when off", this::window);
  }

  public void watch(IntSupplier depthNow, IntSupplier windowNow) {
    depth = depthNow;
    window = windowNow;
  }

  public int depth() {
    return depth.getAsInt() + overBudget.get();
  }

  /** Counts a change in the reads that wait for a budget of relay time. */
  public void addOverBudget(int reads) {
    overBudget.addAndGet(reads);
  }

  public int window() {
    return window.getAsInt();
  }

  /** How reads have left the queue since the start. */
  public Map<String, Long> reads() {
    return reads.counts();
  }

  public RelayTimeUsers users() {
    return users;
  }

  public void sent(long waitedNanos) {
    reads.increment(Outcome.SENT);
    waitTime.record(waitedNanos, NANOSECONDS);
  }

  public void withdrawn() {
    reads.increment(Outcome.WITHDRAWN);
  }

  public void timedOut() {
    reads.increment(Outcome.TIMED_OUT);
  }

  public void answered(long nanos) {
    answerTime.record(nanos, NANOSECONDS);
  }

  public void used(RelayTimeUse use) {
    relaySeconds.increment(use.nanos() / 1e9);
    users.add(use);
  }
}
