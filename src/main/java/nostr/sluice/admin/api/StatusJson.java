package nostr.sluice.admin.api;

import java.util.List;
import java.util.Map;
import nostr.sluice.metrics.TrafficTotals;
import org.jspecify.annotations.Nullable;

/** The document of {@code GET /api/status}. {@code docs/status.md} explains its fields. */
record StatusJson(
    @Nullable String replica,
    @Nullable String version,
    String started,
    String time,
    @Nullable String notReady,
    boolean lastReloadOk,
    List<String> warnings,
    boolean tokenSet,
    @Nullable RedisJson redis,
    TrafficTotals totals,
    List<PointJson> history,
    List<RouteJson> routes) {

  record RedisJson(boolean up, String onFailure) {}

  record PointJson(
      double allowed, double limited, double otherwiseRefused, int connections, String time) {}

  record RouteJson(
      String name,
      String upstream,
      boolean probed,
      @Nullable RelayJson relay,
      TrafficTotals totals,
      List<String> checks,
      @Nullable Map<String, Long> wouldRefuse,
      List<RuleJson> rules) {}

  record RelayJson(boolean up, @Nullable String failedCheck) {}

  record RuleJson(String name, String action, String words, Map<String, Long> hits) {}
}
