package nostr.sluice.metrics;

import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Supplier;

/** The last minutes of traffic, so that the status page has its graphs as soon as it opens. */
public final class TrafficHistory {
  public static final Duration STEP = ofSeconds(2);
  private static final Duration SPAN = ofMinutes(5);

  /** Verdicts a second, to one decimal, in the step that ended at {@code time}. */
  public record Point(
      double allowed, double limited, double otherwiseRefused, int connections, Instant time) {}

  private final InstantSource clock;
  private final Supplier<TrafficTotals> totals;
  private final Deque<Point> points = new ArrayDeque<>();
  private TrafficTotals lastTotals = TrafficTotals.NONE;
  private Instant lastSampled;

  TrafficHistory(InstantSource clock, Supplier<TrafficTotals> totals) {
    this.clock = clock;
    this.totals = totals;
    this.lastSampled = clock.instant();
  }

  /** Call this once a {@link #STEP}. It divides by the real time, so a late call makes no peak. */
  public synchronized void sample() {
    Instant now = clock.instant();
    TrafficTotals current = totals.get();
    double seconds =
        Math.max(Duration.between(lastSampled, now).toMillis(), STEP.toMillis() / 2) / 1000.0;
    points.addLast(
        new Point(
            rate(current.allowed() - lastTotals.allowed(), seconds),
            rate(current.limited() - lastTotals.limited(), seconds),
            rate(current.otherwiseRefused() - lastTotals.otherwiseRefused(), seconds),
            current.connections(),
            now));
    if (points.size() > SPAN.dividedBy(STEP)) {
      points.removeFirst();
    }
    lastTotals = current;
    lastSampled = now;
  }

  /** The oldest first. */
  public synchronized List<Point> points() {
    return List.copyOf(points);
  }

  private static double rate(long count, double seconds) {
    return Math.round(count / seconds * 10) / 10.0;
  }
}
