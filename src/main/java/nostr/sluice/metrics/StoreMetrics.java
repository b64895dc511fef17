package nostr.sluice.metrics;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static nostr.sluice.config.bind.ValueParsers.word;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.stream.LongStream;
import nostr.sluice.limit.OnFailure;

/** The meters of Redis. */
public final class StoreMetrics {
  private final Timer latency;
  private final Map<OnFailure, Counter> fallbacks = new EnumMap<>(OnFailure.class);

  StoreMetrics(MeterRegistry registry, BooleanSupplier isUp) {
    Gauge.builder("sluice.store.up", () -> isUp.getAsBoolean() ? 1 : 0)
        .description("1 while Redis answers")
        .register(registry);
    latency =
        Timer.builder("sluice.store")
            .description("Time for Redis to decide on one message")
            .serviceLevelObjectives(
                LongStream.of(
                        250, 500, 1_000, 2_500, 5_000, 10_000, 25_000, 50_000, 100_000, 250_000,
                        1_000_000)
                    .mapToObj(micros -> Duration.ofNanos(micros * 1000))
                    .toArray(Duration[]::new))
            .register(registry);
    for (OnFailure policy : OnFailure.values()) {
      fallbacks.put(
          policy,
          Counter.builder("sluice.store.fallbacks")
              .description("Decisions made without Redis")
              .tag("policy", word(policy))
              .register(registry));
    }
  }

  public void answered(long nanos) {
    latency.record(nanos, NANOSECONDS);
  }

  public void fellBack(OnFailure policy) {
    requireNonNull(fallbacks.get(policy)).increment();
  }
}
