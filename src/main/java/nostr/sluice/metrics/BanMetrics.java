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
  private final RefusalReports reports;

  BanMetrics(Meters meters, RefusalReports reports, Supplier<Number> activeBans) {
    this.reports = reports;
    bans = meters.counters("sluice.bans", "Bans that this replica made", "by", By.class);
    meters.gauge(
        "sluice.banned.addresses", "Addresses that are banned now, by any replica", activeBans);
  }

  /** Counts a ban that this replica made. */
  public void made(Ban ban) {
    bans.increment(ban.automatic() ? By.AUTOMATIC : By.OPERATOR);
    reports.log().banned(ban);
    if (ban.automatic()) {
      reports.digest().banned(ban);
    }
  }
}
