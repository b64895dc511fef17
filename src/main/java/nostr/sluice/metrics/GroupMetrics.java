package nostr.sluice.metrics;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import nostr.sluice.policy.client.ConfiguredGroup;

/** The size, the age and the health of each group in the config. */
public final class GroupMetrics {
  private final MultiGauge members;
  private final MultiGauge age;
  private final MultiGauge loaded;
  private final MultiGauge refreshOk;

  GroupMetrics(MeterRegistry registry) {
    members = gauge(registry, "members", "The entries of a group, such as keys and ranges");
    age = gauge(registry, "age.seconds", "The time since a group was read or last refreshed");
    loaded = gauge(registry, "loaded", "0 until a group's first load");
    refreshOk = gauge(registry, "refresh.ok", "0 from a failed refresh until one works");
  }

  /** Replaces the groups. One that has no size or no age gets no such series. */
  public void update(List<ConfiguredGroup> groups) {
    show(
        members,
        groups.stream().filter(group -> group.size().isPresent()),
        group -> group.size().orElse(0));
    show(
        age,
        groups.stream().filter(group -> !group.isLoaded() || group.loadedAt().isPresent()),
        group -> group.loadedAt().map(GroupMetrics::secondsSince).orElse(Double.NaN));
    show(loaded, groups.stream(), group -> group.isLoaded() ? 1 : 0);
    show(refreshOk, groups.stream(), group -> group.failure().isEmpty() ? 1 : 0);
  }

  private static MultiGauge gauge(MeterRegistry registry, String name, String description) {
    return MultiGauge.builder("sluice.group." + name).description(description).register(registry);
  }

  private static void show(
      MultiGauge gauge, Stream<ConfiguredGroup> groups, ToDoubleFunction<ConfiguredGroup> value) {
    gauge.register(
        groups
            .<MultiGauge.Row<?>>map(
                group -> MultiGauge.Row.of(Tags.of("group", group.name()), group, value))
            .toList(),
        true);
  }

  private static double secondsSince(Instant time) {
    return Duration.between(time, Instant.now()).toMillis() / 1000.0;
  }
}
