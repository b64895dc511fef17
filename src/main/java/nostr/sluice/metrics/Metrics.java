package nostr.sluice.metrics;

import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmInfoMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.FileDescriptorMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import nostr.sluice.policy.headroom.Headroom;

/** The meters of one running Sluice. */
public final class Metrics implements AutoCloseable {
  enum ResultLabel {
    SUCCESS,
    FAILURE
  }

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final Meters meters = new Meters(registry, Tags.empty());
  private final RefusalReports refusals = new RefusalReports(InstantSource.system());
  private final Headroom headroom = new Headroom();
  private final SetupWarnings warnings = new SetupWarnings(InstantSource.system());
  private final TrafficHistory history = new TrafficHistory(InstantSource.system(), this::totals);
  private final Map<String, RouteMetrics> routes = new ConcurrentHashMap<>();
  private final Map<String, ProbeMetrics> probes = new ConcurrentHashMap<>();
  private final Meters.Counters<ResultLabel> reloads =
      meters.counters(
          "sluice.config.reloads",
          "Attempts to reload the config file",
          "result",
          ResultLabel.class);
  private final GroupMetrics groups = new GroupMetrics(registry);
  private final JvmGcMetrics garbageCollection = new JvmGcMetrics();
  private volatile boolean lastReloadWorked = true;

  public Metrics() {
    meters.gauge(
        "sluice.config.last.reload.ok",
        "0 while the config in force is older than a file that would not load",
        () -> lastReloadWorked ? 1 : 0);
    List.of(
            garbageCollection,
            new JvmInfoMetrics(),
            new JvmMemoryMetrics(),
            new JvmThreadMetrics(),
            new FileDescriptorMetrics(),
            new ProcessorMetrics(),
            new UptimeMetrics())
        .forEach(binder -> binder.bindTo(registry));
  }

  public ProbeMetrics probe(String route) {
    var probe = new ProbeMetrics(meters.with("relay", route));
    probes.put(route, probe);
    return probe;
  }

  /** Empty until the route's first probe has ended. */
  public Optional<ProbeMetrics.Result> lastProbe(String route) {
    return Optional.ofNullable(probes.get(route)).map(ProbeMetrics::last);
  }

  public PluginMetrics plugin(String route) {
    return new PluginMetrics(meters.with("route", route));
  }

  public RouteMetrics route(String name) {
    return routes.computeIfAbsent(
        name, route -> new RouteMetrics(meters, route, refusals, headroom, warnings));
  }

  public StoreMetrics store(BooleanSupplier isUp) {
    return new StoreMetrics(meters, isUp);
  }

  public BanMetrics bans(Supplier<Number> activeBans) {
    return new BanMetrics(meters, refusals, activeBans);
  }

  public GroupMetrics groups() {
    return groups;
  }

  public RefusalReports refusals() {
    return refusals;
  }

  public Headroom headroom() {
    return headroom;
  }

  public SetupWarnings warnings() {
    return warnings;
  }

  public TrafficHistory history() {
    return history;
  }

  /** The sum over all routes, including those that a reload has removed. */
  public TrafficTotals totals() {
    return routes.values().stream()
        .map(RouteMetrics::totals)
        .reduce(TrafficTotals.NONE, TrafficTotals::plus);
  }

  public boolean lastReloadWorked() {
    return lastReloadWorked;
  }

  public void reloaded(boolean success) {
    lastReloadWorked = success;
    reloads.increment(success ? ResultLabel.SUCCESS : ResultLabel.FAILURE);
  }

  /** In Prometheus's text format. */
  public String scrape() {
    return registry.scrape();
  }

  /** Removes the listener for garbage collections, which the JVM would otherwise keep. */
  @Override
  public void close() {
    garbageCollection.close();
  }
}
