package nostr.sluice.admin.api;

import static java.util.Comparator.comparing;

import com.fasterxml.jackson.annotation.JsonAnyGetter;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.ext.web.handler.HttpException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import nostr.sluice.config.Config;
import nostr.sluice.config.bind.ValueParsers;
import nostr.sluice.limit.Durations;
import nostr.sluice.limit.WordList;
import nostr.sluice.policy.ban.Ban;
import nostr.sluice.policy.ban.BanLists;
import nostr.sluice.policy.ban.BanOrigin;
import nostr.sluice.policy.ban.BanScope;
import nostr.sluice.policy.verdict.BanTarget;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** {@code /api/bans}: lists, sets and lifts bans. */
record BanHandler(BanLists lists, Supplier<Config> config) {
  private static final Logger LOG = LoggerFactory.getLogger(BanHandler.class);

  static final String[] TO_LIFT = withTarget("route", "reason", "by");
  static final String[] TO_BAN = withTarget("duration", "reason", "by");

  private static final int DEFAULT_LIMIT = 1000;

  /** {@code lasting} says whether the bans outlast a restart of this replica. */
  record BanListJson(int total, boolean lasting, List<BanJson> bans) {}

  /** {@code remaining} is a ban that still covers the target, such as that of a wider range. */
  record LiftJson(
      @JsonAnyGetter Map<String, String> target, boolean lifted, @Nullable BanJson remaining) {}

  /** Runs on a worker thread, since there can be too many bans to sort on an event loop. */
  Future<BanListJson> list(ApiParameters parameters) {
    int limit = parameters.limit(DEFAULT_LIMIT);
    boolean lasting = config.get().stateDir() != null || config.get().redis() != null;
    return Vertx.currentContext()
        .executeBlocking(
            () -> {
              List<Ban> all =
                  lists
                      .inForce()
                      .all()
                      .sorted(comparing(Ban::until).thenComparing(Ban::madeAt).reversed())
                      .toList();
              return new BanListJson(
                  all.size(), lasting, all.stream().limit(limit).map(BanJson::of).toList());
            },
            false);
  }

  Future<BanJson> ban(ApiParameters parameters) {
    BanTarget target = target(parameters, BanTarget::requireNarrow).widenedToClient(ipv6Prefix());
    Duration duration = parameters.require("duration", BanHandler::duration);
    Ban ban =
        lists
            .bans()
            .ban(BanScope.everywhere(target), duration, origin(target, parameters))
            .orElseThrow(() -> new HttpException(507, BanLists.FULL));
    String time = ban.isForever() ? "forever" : "for " + Durations.format(duration);
    LOG.info("The API banned {} {}, asked by \"{}\"", target.describe(), time, ban.origin().by());
    return saved(BanJson.of(ban));
  }

  /** Lifts all of the target's bans, or with {@code route} only that of one route's managers. */
  Future<LiftJson> lift(ApiParameters parameters) {
    BanTarget given = target(parameters, any -> any);
    BanTarget target = given.widenedToClient(ipv6Prefix());
    String route = parameters.get("route", ValueParsers::name).orElse(null);
    List<BanScope> banned =
        lists
            .inForce()
            .toLift(given)
            .map(Ban::scope)
            .filter(scope -> route == null || route.equals(scope.route()))
            .toList();
    BanOrigin origin = origin(target, parameters);
    Stream.concat(Stream.of(new BanScope(target, route)), banned.stream())
        .distinct()
        .forEach(scope -> lists.bans().lift(scope, origin));
    if (!banned.isEmpty()) {
      LOG.info("The API lifted the ban of {}, asked by \"{}\"", target.describe(), origin.by());
    }
    BanJson remaining = lists.inForce().covering(given).findFirst().map(BanJson::of).orElse(null);
    return saved(new LiftJson(Map.of(target.type(), target.value()), !banned.isEmpty(), remaining));
  }

  private <T> Future<T> saved(T document) {
    return lists
        .save()
        .get()
        .map(document)
        .recover(cause -> Future.failedFuture(new HttpException(507, cause.getMessage())));
  }

  private int ipv6Prefix() {
    return config.get().server().clientIp().ipv6Prefix();
  }

  private static BanTarget target(ApiParameters parameters, UnaryOperator<BanTarget> check) {
    List<BanTarget> given =
        BanTarget.TYPES.stream()
            .flatMap(
                type ->
                    parameters.get(type, text -> check.apply(BanTarget.parse(type, text))).stream())
            .toList();
    if (given.size() != 1) {
      throw new HttpException(400, "give one of " + WordList.or(BanTarget.TYPES.stream()));
    }
    return given.get(0);
  }

  private BanOrigin origin(BanTarget target, ApiParameters parameters) {
    return BanOrigin.operator(
        target,
        ipv6Prefix(),
        parameters.get("by", text -> text).filter(text -> !text.isEmpty()).orElse("API"),
        parameters.get("reason", text -> text).orElse(""));
  }

  private static Duration duration(String text) {
    try {
      return text.equalsIgnoreCase("forever") ? Ban.FOREVER : Durations.parse(text);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(e.getMessage() + ", or forever", e);
    }
  }

  private static String[] withTarget(String... others) {
    return Stream.concat(BanTarget.TYPES.stream(), Stream.of(others)).toArray(String[]::new);
  }
}
