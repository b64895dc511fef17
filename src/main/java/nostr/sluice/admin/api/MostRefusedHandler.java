package nostr.sluice.admin.api;

import static java.util.Comparator.comparingLong;
import static java.util.stream.Collectors.groupingBy;

import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import nostr.sluice.metrics.MostRefused;
import nostr.sluice.metrics.MostRefused.Count;
import nostr.sluice.policy.key.CounterSubject;

/** {@code GET /api/limited}: the subjects that rules refuse most, and that shadow rules would. */
record MostRefusedHandler(MostRefused mostRefused) {
  private static final int DEFAULT_LIMIT = 20;

  record MostRefusedJson(List<SubjectJson> limited, List<SubjectJson> shadow) {}

  record SubjectJson(
      String type,
      String subject,
      long refusals,
      String from,
      Instant last,
      List<RuleRefusalsJson> rules) {}

  record RuleRefusalsJson(String route, String name, long refusals) {}

  MostRefusedJson list(ApiParameters parameters) {
    int limit = parameters.limit(DEFAULT_LIMIT);
    List<Count> counts = mostRefused.counts();
    return new MostRefusedJson(top(counts, false, limit), top(counts, true, limit));
  }

  private static List<SubjectJson> top(List<Count> counts, boolean shadow, int limit) {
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

  /** Takes the counts of one subject, the highest first. */
  private static SubjectJson subject(List<Count> counts) {
    CounterSubject subject = counts.get(0).key().subject();
    return new SubjectJson(
        subject.type(),
        subject.text(),
        total(counts),
        counts.get(0).from(),
        Collections.max(counts, Comparator.comparing(Count::last)).last(),
        counts.stream()
            .map(
                count ->
                    new RuleRefusalsJson(count.key().route(), count.key().rule(), count.times()))
            .toList());
  }

  private static long total(List<Count> counts) {
    return counts.stream().mapToLong(Count::times).sum();
  }
}
