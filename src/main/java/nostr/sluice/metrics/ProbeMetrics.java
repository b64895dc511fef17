package nostr.sluice.metrics;

import static nostr.sluice.config.bind.ValueParsers.word;

import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.function.Supplier;
import nostr.sluice.metrics.Meters.Counters;
import nostr.sluice.metrics.Metrics.ResultLabel;
import org.jspecify.annotations.Nullable;

/** The meters of one relay's probe, under the names that Nostr dashboards already use. */
public final class ProbeMetrics {
  /** A probe's steps, in order. The first that fails ends it. */
  public enum Check {
    OPEN,
    READ,
    WRITE
  }

  /** The outcome of one probe, which is {@code up} if no check failed. */
  public record Result(boolean up, @Nullable String failedCheck) {}

  private static final int NONE = -1;
  private static final Result UP = new Result(true, null);

  private final Meters meters;
  private final Counters<Check> errors;
  private final Counters<ResultLabel> runs;
  private volatile Map<Check, Duration> passed = Map.of();
  private volatile boolean writes;
  private volatile @Nullable Result last;
  private volatile long lastSuccess;

  ProbeMetrics(Meters meters) {
    this.meters = meters;
    gauge("up", "1 if every check of the last probe passed", () -> UP.equals(last) ? 1 : 0);
    gauge("open.ok", "1 if the relay accepted a WebSocket", () -> ok(Check.OPEN));
    gauge("read.ok", "1 if the relay answered a REQ", () -> ok(Check.READ));
    gauge(
        "write.confirm.ok",
        "1 if an event was written and read back; -1 when off",
        () -> writes ? ok(Check.WRITE) : NONE);
    gauge("last.success.unixtime", "When every check last passed", () -> lastSuccess);
    for (Check check : Check.values()) {
      gauge(
          word(check) + ".duration.ms",
          "How long the check took; -1 unless it passed",
          () -> durationMillis(check));
    }
    errors =
        meters.counters("nostr.relay.probe.errors", "Checks that failed", "check", Check.class);
    runs =
        meters.counters("nostr.relay.probe.runs", "Finished probes", "result", ResultLabel.class);
  }

  public void setWriteCheckEnabled(boolean enabled) {
    writes = enabled;
  }

  /** Records a finished probe. {@code failed} is null if every check passed. */
  public void record(Map<Check, Duration> durations, @Nullable Check failed) {
    passed = Map.copyOf(durations);
    last = failed == null ? UP : new Result(false, word(failed));
    if (failed == null) {
      lastSuccess = Instant.now().getEpochSecond();
    } else {
      errors.increment(failed);
    }
    runs.increment(failed == null ? ResultLabel.SUCCESS : ResultLabel.FAILURE);
  }

  /** Removes the meters, so that a relay that is no longer probed does not keep its last state. */
  public void remove() {
    last = null;
    meters.removeAll();
  }

  @Nullable Result last() {
    return last;
  }

  private int ok(Check check) {
    return passed.containsKey(check) ? 1 : 0;
  }

  private double durationMillis(Check check) {
    Duration time = passed.get(check);
    return time == null ? NONE : time.toNanos() / 1e6;
  }

  private void gauge(String name, String description, Supplier<Number> value) {
    meters.gauge("nostr.relay." + name, description, value);
  }
}
