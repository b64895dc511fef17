package nostr.sluice.admin.api;

import static java.util.Comparator.comparingLong;
import static java.util.stream.Collectors.groupingBy;

import io.vertx.core.json.JsonObject;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import nostr.sluice.metrics.MostRefused;
import nostr.sluice.metrics.MostRefused.Count;
import nostr.sluice.policy.key.CounterSubject;

/** {@code GET /api/limited}: whom the rules refuse most, and whom shadow rules would. */
record MostRefusedHandler(MostRefused offenders) {
  private static final int DEFAULT_LIMIT = 20;

  JsonObject json(ApiParameters call) {
    int limit = call.limit(DEFAULT_LIMIT);
    List<Count> counts = offenders.counts();
    return JsonObject.of("limited", top(counts, false, limit), "shadow", top(counts, true, limit));
  }

  private static List<JsonObject> top(List<Count> counts, boolean shadow, int limit) {
    return counts.stream()
        .filter(count -> count.key().shadow() == shadow)
        .sorted(comparingLong(Count::times).reversed())
        .collect(groupingBy(count -> count.key().subject()))
        .values()
        .stream()
        .sorted(comparingLong(MostRefusedHandler::total).reversed())
        .limit(limit)
        .map(MostRefusedHandler::subject)
        .toList();
  }

  /** The counts are of one subject, the highest first. */
  private static JsonObject subject(List<Count> counts) {
    CounterSubject subject = counts.get(0).key().subject();
    return new JsonObject()
        .put("type", subject.type())
        .put("subject", subject.value())
        .put("refusals", total(counts))
        .put("from", counts.get(0).from())
        .put("last", Collections.max(counts, Comparator.comparing(Count::last)).last().toString())
        .put("rules", counts.stream().map(MostRefusedHandler::rule).toList());
  }

  private static JsonObject rule(Count count) {
    return JsonObject.of(
        "route",
        count.key().route(),
        "name",
        count.key().rule(),
        "refusals",
        count.times());
  }

  private static long total(List<Count> counts) {
    return counts.stream().mapToLong(Count::times).sum();
  }
}
