package nostr.sluice.metrics;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import java.util.stream.LongStream;
import nostr.sluice.limit.OnFailure;

/** The meters of Redis. */
public final class StoreMetrics {
  private final Timer latency;
  private final Meters.Counters<OnFailure> fallbacks;

  StoreMetrics(Meters meters, BooleanSupplier isUp) {
    meters.gauge(
        "sluice.store.up",
        "1 while every master of Redis answers",
        () -> isUp.getAsBoolean() ? 1 : 0);
    latency =
        meters.histogram(
            "sluice.store",
            "Time for Redis to decide on one message",
            LongStream.of(
                    250, 500, 1_000, 2_500, 5_000, 10_000, 25_000, 50_000, 100_000, 250_000,
                    1_000_000)
                .mapToObj(micros -> Duration.ofNanos(micros * 1000))
                .toList());
    fallbacks =
        meters.counters(
            "sluice.store.fallbacks", "Decisions made without Redis", "policy", OnFailure.class);
  }

  public void answered(long nanos) {
    latency.record(nanos, NANOSECONDS);
  }

  public void fellBack(OnFailure policy) {
    fallbacks.increment(policy);
  }
}
