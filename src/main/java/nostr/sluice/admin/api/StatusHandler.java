package nostr.sluice.admin.api;

import static nostr.sluice.config.bind.ValueParsers.word;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import nostr.sluice.config.Config;
import nostr.sluice.config.QueueSettings;
import nostr.sluice.config.RedisSettings;
import nostr.sluice.config.Route;
import nostr.sluice.config.describe.PolicyDescription;
import nostr.sluice.metrics.Metrics;
import nostr.sluice.metrics.ProbeMetrics;
import nostr.sluice.metrics.QueueMetrics;
import nostr.sluice.metrics.RouteMetrics;
import nostr.sluice.metrics.TrafficHistory;
import nostr.sluice.metrics.TrafficTotals;
import nostr.sluice.policy.client.ConfiguredGroup;
import nostr.sluice.policy.rule.Rule;
import org.jspecify.annotations.Nullable;

/** {@code GET /api/status}: health, traffic, groups and rules, as this replica sees them. */
final class StatusHandler {
  record StatusJson(
      @Nullable String replica,
      @Nullable String version,
      Instant started,
      Instant time,
      @Nullable String notReady,
      boolean lastReloadOk,
      List<String> warnings,
      boolean tokenSet,
      @Nullable RedisJson redis,
      TrafficTotals totals,
      List<TrafficHistory.Point> history,
      List<GroupJson> groups,
      List<RouteJson> routes) {}

  record GroupJson(
      String name,
      @Nullable Long size,
      @Nullable Long ageSeconds,
      boolean loaded,
      @Nullable String warning,
      @Nullable String failure) {}

  record RedisJson(boolean up, List<String> partialOutages, String onFailure) {}

  record RouteJson(
      String name,
      String upstream,
      boolean probed,
      ProbeMetrics.@Nullable Result relay,
      TrafficTotals totals,
      List<String> checks,
      @Nullable Map<String, Long> wouldRefuse,
      @Nullable QueueJson queue,
      List<RuleJson> rules) {}

  record QueueJson(String words, int depth, int window, Map<String, Long> reads) {}

  record RuleJson(
      String name,
      String action,
      String words,
      Map<String, Long> hits,
      HeadroomJson.Deferred headroom) {}

  private final ApiContext sluice;
  private final Instant started = Instant.now();

  StatusHandler(ApiContext sluice) {
    this.sluice = sluice;
  }

  StatusJson get() {
    Config config = sluice.config().get();
    Metrics metrics = sluice.metrics();
    RedisSettings redis = config.redis();
    return new StatusJson(
        System.getenv("HOSTNAME"),
        getClass().getPackage().getImplementationVersion(),
        started,
        Instant.now(),
        sluice.notReadyReason().get().orElse(null),
        metrics.lastReloadWorked(),
        Stream.concat(metrics.warnings().current().stream(), sluice.configWarnings().get().stream())
            .toList(),
        config.admin().token() != null,
        redis == null
            ? null
            : new RedisJson(
                sluice.redisIsUp().getAsBoolean(),
                sluice.partialRedisOutages().get(),
                word(redis.onFailure())),
        metrics.totals(),
        metrics.history().points(),
        config.policy().groups().stream().map(StatusHandler::group).toList(),
        config.routes().stream().map(this::route).toList());
  }

  private static GroupJson group(ConfiguredGroup group) {
    return new GroupJson(
        group.name(),
        group.size().isPresent() ? group.size().getAsLong() : null,
        group
            .loadedAt()
            .map(time -> Duration.between(time, Instant.now()).toSeconds())
            .orElse(null),
        group.isLoaded(),
        group.warning().orElse(null),
        group.failure().orElse(null));
  }

  private RouteJson route(Route route) {
    RouteMetrics metrics = sluice.metrics().route(route.name());
    boolean probed = route.relay().probe().enabled();
    return new RouteJson(
        route.name(),
        route.relay().upstream().toString(),
        probed,
        probed ? sluice.metrics().lastProbe(route.name()).orElse(null) : null,
        metrics.totals(),
        PolicyDescription.checks(route.policy()),
        route.policy().isDryRun() ? metrics.dryRunRefusals() : null,
        queue(route.queue(), metrics.queue()),
        route.policy().rules().all().stream().map(rule -> rule(rule, metrics)).toList());
  }

  private static @Nullable QueueJson queue(QueueSettings settings, QueueMetrics metrics) {
    return settings.mode() == QueueSettings.Mode.OFF
        ? null
        : new QueueJson(
            PolicyDescription.of(settings), metrics.depth(), metrics.window(), metrics.reads());
  }

  private RuleJson rule(Rule rule, RouteMetrics metrics) {
    boolean hasRedis = sluice.config().get().redis() != null;
    return new RuleJson(
        rule.name(),
        word(rule.action()),
        PolicyDescription.of(rule),
        metrics.hitsOf(rule),
        new HeadroomJson.Deferred(metrics.headroom(), rule, hasRedis));
  }
}
