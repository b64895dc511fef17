package nostr.sluice.metrics;

import static java.util.Objects.requireNonNull;
import static nostr.sluice.config.bind.ValueParsers.word;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The meters of one relay's probe, under the names that Nostr dashboards already use. */
public final class ProbeMetrics {
  /** A probe's steps, in order. The first that fails ends it. */
  public enum Check {
    OPEN,
    READ,
    WRITE
  }

  /**
   * The outcome of one probe.
   *
   * @param failed null if every check passed
   */
  public record Result(@Nullable Check failed) {}

  private static final int NONE = -1;

  private final MeterRegistry registry;
  private final String relay;
  private final List<Meter> meters = new ArrayList<>();
  private final Map<Check, Counter> errors = new EnumMap<>(Check.class);
  private final Counter successes;
  private final Counter failures;
  private volatile Map<Check, Duration> passed = Map.of();
  private volatile boolean setWriteCheckEnabled;
  private volatile @Nullable Result last;
  private volatile long lastSuccess;

  ProbeMetrics(MeterRegistry registry, String relay) {
    this.registry = registry;
    this.relay = relay;
    gauge(
        "up",
        "1 if every check of the last probe passed",
        () -> new Result(null).equals(last) ? 1 : 0);
    gauge("open.ok", "1 if the relay accepted a WebSocket", () -> ok(Check.OPEN));
    gauge("read.ok", "1 if the relay answered a REQ", () -> ok(Check.READ));
    gauge(
        "write.confirm.ok",
        "1 if an event was written and read back; -1 when off",
        () -> setWriteCheckEnabled ? ok(Check.WRITE) : NONE);
    gauge("last.success.unixtime", "When every check last passed", () -> lastSuccess);
    for (Check check : Check.values()) {
      String name = word(check);
      gauge(
          name + ".duration.ms",
          "How long the check took; -1 unless it passed",
          () -> durationMillis(check));
      errors.put(check, counter("probe.errors", "Checks that failed", "check", name));
    }
    successes = counter("probe.runs", "Finished probes", "result", "success");
    failures = counter("probe.runs", "Finished probes", "result", "failure");
  }

  public void setWriteCheckEnabled(boolean on) {
    setWriteCheckEnabled = on;
  }

  public void succeeded(Map<Check, Duration> times) {
    passed = Map.copyOf(times);
    last = new Result(null);
    lastSuccess = Instant.now().getEpochSecond();
    successes.increment();
  }

  public void failed(Check check, Map<Check, Duration> earlier) {
    passed = Map.copyOf(earlier);
    last = new Result(check);
    requireNonNull(errors.get(check)).increment();
    failures.increment();
  }

  /** Removes the meters, so that a relay that is no longer probed does not keep its last state. */
  public void remove() {
    last = null;
    meters.forEach(registry::remove);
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
    meters.add(
        Gauge.builder("nostr.relay." + name, value)
            .description(description)
            .tag("relay", relay)
            .register(registry));
  }

  private Counter counter(String name, String description, String label, String value) {
    Counter counter =
        Counter.builder("nostr.relay." + name)
            .description(description)
            .tags("relay", relay, label, value)
            .register(registry);
    meters.add(counter);
    return counter;
  }
}
