package nostr.sluice.admin.api;

import static nostr.sluice.config.bind.ValueParsers.word;

import java.time.Instant;
import java.util.stream.Stream;
import nostr.sluice.admin.api.StatusJson.PointJson;
import nostr.sluice.admin.api.StatusJson.RedisJson;
import nostr.sluice.admin.api.StatusJson.RelayJson;
import nostr.sluice.admin.api.StatusJson.RouteJson;
import nostr.sluice.admin.api.StatusJson.RuleJson;
import nostr.sluice.config.Config;
import nostr.sluice.config.RedisSettings;
import nostr.sluice.config.Route;
import nostr.sluice.config.describe.PolicyDescription;
import nostr.sluice.metrics.Metrics;
import nostr.sluice.metrics.ProbeMetrics;
import nostr.sluice.metrics.RouteMetrics;
import nostr.sluice.metrics.TrafficHistory;
import nostr.sluice.policy.rule.Rule;

/** {@code GET /api/status}: health, traffic and rules, as this replica sees them. */
final class StatusHandler {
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
        started.toString(),
        Instant.now().toString(),
        sluice.notReadyReason().get().orElse(null),
        metrics.lastReloadWorked(),
        Stream.concat(metrics.warnings().current().stream(), sluice.warnings().get().stream())
            .toList(),
        config.admin().token() != null,
        redis == null
            ? null
            : new RedisJson(sluice.redisIsUp().getAsBoolean(), word(redis.onFailure())),
        metrics.totals(),
        metrics.history().points().stream().map(StatusHandler::point).toList(),
        config.routes().stream().map(this::route).toList());
  }

  private RouteJson route(Route route) {
    RouteMetrics metrics = sluice.metrics().route(route.name());
    boolean probed = route.relay().probe().enabled();
    return new RouteJson(
        route.name(),
        route.relay().upstream().toString(),
        probed,
        probed
            ? sluice.metrics().lastProbe(route.name()).map(StatusHandler::relay).orElse(null)
            : null,
        metrics.totals(),
        PolicyDescription.checks(route.policy()),
        route.policy().isDryRun() ? metrics.dryRunRefusals() : null,
        route.policy().rules().all().stream().map(rule -> rule(rule, metrics)).toList());
  }

  private static RuleJson rule(Rule rule, RouteMetrics metrics) {
    return new RuleJson(
        rule.name(), word(rule.action()), PolicyDescription.of(rule), metrics.hitsOf(rule));
  }

  private static RelayJson relay(ProbeMetrics.Result result) {
    ProbeMetrics.Check failed = result.failed();
    return new RelayJson(failed == null, failed == null ? null : word(failed));
  }

  private static PointJson point(TrafficHistory.Point point) {
    return new PointJson(
        rounded(point.allowed()),
        rounded(point.limited()),
        rounded(point.otherwiseRefused()),
        point.connections(),
        point.time().toString());
  }

  private static double rounded(double rate) {
    return Math.round(rate * 10) / 10.0;
  }
}
