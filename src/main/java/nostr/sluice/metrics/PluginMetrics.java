package nostr.sluice.metrics;

import io.micrometer.core.instrument.Counter;

/** The meters of one route's plugin. */
public final class PluginMetrics {
  private final Counter failures;
  private final Counter fallbacks;

  PluginMetrics(Meters meters) {
    failures =
        meters.counter(
            "sluice.plugin.failures", "Times that a plugin crashed, hung or printed garbage");
    fallbacks =
        meters.counter(
            "sluice.plugin.fallbacks",
            "Events that followed on_failure, for want of a plugin's answer");
  }

  public void failed() {
    failures.increment();
  }

  public void fellBack() {
    fallbacks.increment();
  }
}
