package nostr.sluice.admin.api;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import nostr.sluice.config.Config;
import nostr.sluice.limit.Durations;
import nostr.sluice.net.IpRange;
import nostr.sluice.policy.ban.Ban;
import nostr.sluice.policy.ban.BanRegistry;
import nostr.sluice.policy.client.Client;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** {@code /api/bans}: lists, sets and lifts bans. */
record BanHandler(BanRegistry bans, Supplier<Config> config) {
  private static final Logger LOG = LoggerFactory.getLogger(BanHandler.class);
  private static final int DEFAULT_LIMIT = 1000;

  record BanJson(String ip, Instant until, int level, boolean automatic) {
    BanJson(Ban ban) {
      this(ban.ip(), ban.until(), ban.level(), ban.automatic());
    }
  }

  record BanListJson(int total, List<BanJson> bans) {}

  record LiftJson(String ip, boolean lifted) {}

  /** Runs on a worker thread, since there can be too many bans to sort on an event loop. */
  Future<BanListJson> list(ApiParameters parameters) {
    int limit = parameters.limit(DEFAULT_LIMIT);
    return Vertx.currentContext()
        .executeBlocking(
            () -> {
              List<Ban> active =
                  bans.active().sorted(Comparator.comparing(Ban::until).reversed()).toList();
              return new BanListJson(
                  active.size(), active.stream().limit(limit).map(BanJson::new).toList());
            },
            false);
  }

  BanJson ban(ApiParameters parameters) {
    Client client = parameters.require("ip", text -> client(text, config.get()));
    Duration duration = parameters.require("duration", Durations::parse);
    Ban ban = bans.ban(client, duration);
    LOG.info("The API banned {} for {}", ban.ip(), Durations.format(duration));
    return new BanJson(ban);
  }

  /** Accepts any prefix length, since {@code ipv6_prefix} may have changed since the ban. */
  LiftJson lift(ApiParameters parameters) {
    IpRange given = parameters.require("ip", IpRange::parse);
    IpRange range =
        given.bits() == 128
            ? Client.rangeOf(given.network(), config.get().server().clientIp().ipv6Prefix())
            : given;
    boolean lifted = bans.lift(given, range);
    if (lifted) {
      LOG.info("The API lifted the ban of {}", range);
    }
    return new LiftJson(range.toString(), lifted);
  }

  /** Reads an address, or an IPv6 client's prefix as the API itself writes it. */
  static Client client(String text, Config config) {
    IpRange range = IpRange.parse(text);
    var client = new Client(range.network(), config.server().clientIp().ipv6Prefix());
    if (range.bits() < client.range().bits()) {
      throw new IllegalArgumentException(
          "is a range of many clients; give one address (a group under `block` takes ranges)");
    }
    return client;
  }
}
