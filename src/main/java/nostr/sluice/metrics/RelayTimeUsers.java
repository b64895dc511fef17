package nostr.sluice.metrics;

import static java.time.Duration.ofMinutes;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.Deque;

/** Who has used one route's relay time: since the last digest, and in the last few minutes. */
public final class RelayTimeUsers {
  /** How far {@link #recent} reaches back, give or take one digest's period. */
  private static final Duration RETENTION = ofMinutes(5);

  /** A read that is quicker than this is not worth parsing for its shape. */
  private static final long MIN_SHAPED_NANOS = MILLISECONDS.toNanos(1);

  private record Period(RelayTimeTable table, Instant end) {}

  private final InstantSource clock;
  private final Deque<Period> past = new ArrayDeque<>();
  private RelayTimeTable current = new RelayTimeTable();

  RelayTimeUsers(InstantSource clock) {
    this.clock = clock;
  }

  /** The shape is parsed outside the lock, which all event loops share. */
  void add(RelayTimeUse use) {
    String shape = use.readNanos() >= MIN_SHAPED_NANOS && needsShape(use) ? use.shape().get() : "";
    long costliest = shape.isEmpty() ? 0 : use.readNanos();
    var row =
        new RelayTimeTable.Row(
            use.address(), use.nanos(), use.isFirstPart() ? 1 : 0, costliest, shape);
    synchronized (this) {
      current.add(row);
    }
  }

  public synchronized RelayTimeTable recent() {
    var sum = new RelayTimeTable();
    past.forEach(period -> sum.addAll(period.table));
    sum.addAll(current);
    return sum;
  }

  /** Returns what was used since the last call. */
  synchronized RelayTimeTable endPeriod() {
    Instant now = clock.instant();
    RelayTimeTable ended = current;
    current = new RelayTimeTable();
    past.removeIf(period -> !period.end.plus(RETENTION).isAfter(now));
    past.add(new Period(ended, now));
    return ended;
  }

  private synchronized boolean needsShape(RelayTimeUse use) {
    return current.needsShape(use);
  }
}
