package nostr.sluice.metrics;

import java.util.function.Supplier;
import nostr.sluice.policy.ban.Ban;

/** The meters and log lines of bans. */
public final class BanMetrics {
  private enum By {
    AUTOMATIC,
    OPERATOR
  }

  private final Meters.Counters<By> bans;
  private final LogDigest digest;

  BanMetrics(Meters meters, LogDigest digest, Supplier<Number> activeBans) {
    this.digest = digest;
    bans = meters.counters("sluice.bans", "Bans that this replica made", "by", By.class);
    meters.gauge(
        "sluice.banned.addresses", "Addresses that are banned now, by any replica", activeBans);
  }

  /** Counts a ban that this replica made. */
  public void made(Ban ban) {
    bans.increment(ban.automatic() ? By.AUTOMATIC : By.OPERATOR);
    if (ban.automatic()) {
      digest.banned(ban);
    }
  }
}
