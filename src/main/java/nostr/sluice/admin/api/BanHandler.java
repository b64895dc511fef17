package nostr.sluice.admin.api;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonObject;
import java.time.Duration;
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

  /** There can be too many to sort on an event loop. */
  Future<JsonObject> list(ApiParameters call) {
    int limit = call.limit(DEFAULT_LIMIT);
    return Vertx.currentContext()
        .executeBlocking(
            () -> {
              List<Ban> active =
                  bans.active().sorted(Comparator.comparing(Ban::until).reversed()).toList();
              return JsonObject.of(
                  "total",
                  active.size(),
                  "bans",
                  active.stream().limit(limit).map(BanHandler::json).toList());
            },
            false);
  }

  JsonObject ban(ApiParameters call) {
    Client client = call.require("ip", text -> client(text, config.get()));
    Duration duration = call.require("duration", Durations::parse);
    Ban ban = bans.ban(client, duration);
    LOG.info("The API banned {} for {}", ban.ip(), Durations.format(duration));
    return json(ban);
  }

  /** Takes any prefix, since a ban can be older than a change of {@code ipv6_prefix}. */
  JsonObject lift(ApiParameters call) {
    IpRange given = call.require("ip", IpRange::parse);
    IpRange range =
        given.bits() == 128
            ? Client.rangeOf(given.network(), config.get().server().clientIp().ipv6Prefix())
            : given;
    boolean lifted = bans.lift(given, range);
    if (lifted) {
      LOG.info("The API lifted the ban of {}", range);
    }
    return JsonObject.of("ip", range.toString(), "lifted", lifted);
  }

  static JsonObject json(Ban ban) {
    return JsonObject.of(
        "ip",
        ban.ip(),
        "until",
        ban.until().toString(),
        "level",
        ban.level(),
        "automatic",
        ban.automatic());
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
