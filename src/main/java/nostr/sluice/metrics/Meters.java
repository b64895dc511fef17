package nostr.sluice.metrics;

import static java.util.Objects.requireNonNull;
import static nostr.sluice.config.bind.ValueParsers.word;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.search.Search;
import java.time.Duration;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Registers meters that all have these labels. */
record Meters(MeterRegistry registry, Tags labels) {
  Meters with(String label, String value) {
    return new Meters(registry, labels.and(label, value));
  }

  Counter counter(String name, String description) {
    return Counter.builder(name).description(description).tags(labels).register(registry);
  }

  /** Registers every counter now, since Prometheus misses the first rise of a new series. */
  <E extends Enum<E>> Counters<E> counters(
      String name, String description, String label, Class<E> values) {
    var counters = new EnumMap<E, Counter>(values);
    for (E value : values.getEnumConstants()) {
      counters.put(value, with(label, word(value)).counter(name, description));
    }
    return new Counters<>(counters);
  }

  Timer histogram(String name, String description, List<Duration> buckets) {
    return Timer.builder(name)
        .description(description)
        .tags(labels)
        .serviceLevelObjectives(buckets.toArray(Duration[]::new))
        .register(registry);
  }

  void gauge(String name, String description, Supplier<Number> value) {
    Gauge.builder(name, value).description(description).tags(labels).register(registry);
  }

  void removeAll() {
    Search.in(registry).tags(labels).meters().forEach(registry::remove);
  }

  /** One counter for each value of a label. */
  record Counters<E extends Enum<E>>(Map<E, Counter> byValue) {
    void increment(E value) {
      requireNonNull(byValue.get(value)).increment();
    }

    long count(E value) {
      return (long) requireNonNull(byValue.get(value)).count();
    }

    Map<String, Long> counts() {
      var counts = new LinkedHashMap<String, Long>();
      byValue.keySet().forEach(value -> counts.put(word(value), count(value)));
      return counts;
    }
  }
}
