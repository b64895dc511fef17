package nostr.sluice.metrics;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.function.Supplier;
import nostr.sluice.policy.ban.Ban;

/** The meters and log lines of bans. */
public final class BanMetrics {
  private final Counter automatic;
  private final Counter byOperator;
  private final LogDigest digest;

  BanMetrics(MeterRegistry registry, LogDigest digest, Supplier<Number> activeBans) {
    this.digest = digest;
    automatic = made(registry, "automatic");
    byOperator = made(registry, "operator");
    Gauge.builder("sluice.banned.addresses", activeBans)
        .description("Addresses that are banned now, by any replica")
        .register(registry);
  }

  /** Counts a ban that this replica made. */
  public void made(Ban ban) {
    (ban.automatic() ? automatic : byOperator).increment();
    if (ban.automatic()) {
      digest.banned(ban);
    }
  }

  private static Counter made(MeterRegistry registry, String by) {
    return Counter.builder("sluice.bans")
        .description("Bans that this replica made")
        .tag("by", by)
        .register(registry);
  }
}
