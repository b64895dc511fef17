package nostr.sluice.admin.api;

import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Stream;
import nostr.sluice.config.Config;
import nostr.sluice.config.RedisSettings;
import nostr.sluice.config.Route;
import nostr.sluice.config.describe.PolicyDescription;
import nostr.sluice.metrics.Metrics;
import nostr.sluice.metrics.ProbeMetrics;
import nostr.sluice.metrics.RouteMetrics;
import nostr.sluice.metrics.TrafficHistory;
import nostr.sluice.metrics.TrafficTotals;
import nostr.sluice.policy.RuleListener;
import nostr.sluice.policy.rule.Rule;

/** {@code GET /api/status}: health, traffic and rules, as this replica sees them. */
final class StatusHandler {
  private final ApiContext replica;
  private final Instant started = Instant.now();

  StatusHandler(ApiContext replica) {
    this.replica = replica;
  }

  JsonObject json() {
    Config config = replica.config().get();
    Metrics metrics = replica.metrics();
    return new JsonObject()
        .put("replica", System.getenv("HOSTNAME"))
        .put("version", getClass().getPackage().getImplementationVersion())
        .put("started", started.toString())
        .put("time", Instant.now().toString())
        .put("not_ready", replica.notReadyReason().get().orElse(null))
        .put("last_reload_ok", metrics.lastReloadWorked())
        .put(
            "warnings",
            Stream.concat(metrics.warnings().current().stream(), replica.warnings().get().stream())
                .toList())
        .put("token_set", config.admin().token() != null)
        .put("redis", Optional.ofNullable(config.redis()).map(this::redis).orElse(null))
        .put("totals", totals(metrics.totals()))
        .put("history", metrics.history().points().stream().map(StatusHandler::point).toList())
        .put("routes", config.routes().stream().map(this::route).toList());
  }

  private JsonObject redis(RedisSettings redis) {
    return JsonObject.of(
        "up", replica.redisIsUp().getAsBoolean(), "on_failure", Metrics.label(redis.onFailure()));
  }

  private JsonObject route(Route route) {
    RouteMetrics metrics = replica.metrics().route(route.name());
    return new JsonObject()
        .put("name", route.name())
        .put("upstream", route.relay().upstream().toString())
        .put("probed", route.relay().probe().enabled())
        .put(
            "relay",
            replica
                .metrics()
                .lastProbe(route.name())
                .filter(last -> route.relay().probe().enabled())
                .map(StatusHandler::probe)
                .orElse(null))
        .put("totals", totals(metrics.totals()))
        .put("checks", PolicyDescription.checks(route.policy()))
        .put("would_refuse", route.policy().isDryRun() ? dryRun(metrics) : null)
        .put(
            "rules",
            route.policy().rules().all().stream()
                .map(rule -> describe(rule).put("hits", metrics.hitsOf(rule)))
                .toList());
  }

  static JsonObject describe(Rule rule) {
    return JsonObject.of(
        "name",
        rule.name(),
        "action",
        Metrics.label(rule.action()),
        "words",
        PolicyDescription.of(rule));
  }

  private static JsonObject dryRun(RouteMetrics metrics) {
    var counts = new JsonObject();
    for (RuleListener.DryRunStep refuser : RuleListener.DryRunStep.values()) {
      counts.put(Metrics.label(refuser), metrics.dryRunRefusals(refuser));
    }
    return counts;
  }

  private static JsonObject probe(ProbeMetrics.Result result) {
    ProbeMetrics.Check failed = result.failed();
    return JsonObject.of(
        "up", failed == null, "failed_check", failed == null ? null : Metrics.label(failed));
  }

  private static JsonObject totals(TrafficTotals totals) {
    return traffic(
        totals.allowed(), totals.limited(), totals.otherwiseRefused(), totals.connections());
  }

  private static JsonObject point(TrafficHistory.Point point) {
    return traffic(
            rounded(point.allowed()),
            rounded(point.limited()),
            rounded(point.otherwiseRefused()),
            point.connections())
        .put("time", point.time().toString());
  }

  private static JsonObject traffic(
      Number allowed, Number limited, Number otherwiseRefused, int connections) {
    return JsonObject.of(
        "allowed",
        allowed,
        "limited",
        limited,
        "otherwise_refused",
        otherwiseRefused,
        "connections",
        connections);
  }

  private static double rounded(double rate) {
    return Math.round(rate * 10) / 10.0;
  }
}
