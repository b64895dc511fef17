package nostr.sluice.policy.headroom;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import nostr.sluice.limit.Ewma;
import nostr.sluice.policy.key.PerContent;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.rule.RuleAction;
import nostr.sluice.policy.rule.RuleCost;
import nostr.sluice.text.TextFingerprint;

/**
 * How near the subjects of one rule came to its limit. Levels are parts of the limit, so more than
 * 1 is over it.
 *
 * @param sampled the part of the subjects that was measured; under 1, the counts are estimates
 * @param highest the peak of the busiest subject that was measured
 * @param enough whether the suggestion is for 99.9%; otherwise it is for all that were measured
 * @param heldBack whether the rule itself slowed the subjects that the suggestion rests on, so that
 *     they may want more
 */
public record HeadroomReport(
    Instant since,
    double sampled,
    List<Bucket> buckets,
    double highest,
    SuggestedLimit suggestion,
    boolean enough,
    boolean heldBack) {
  /** The subjects whose peak was above that of the bucket before, and at most {@code upTo}. */
  public record Bucket(double upTo, long subjects) {}

  private static final double[] BUCKET_ENDS = {0.1, 0.25, 0.5, 1, 2, 4, Double.POSITIVE_INFINITY};

  static HeadroomReport of(Rule rule, Peaks peaks) {
    double limit = rule.limit() instanceof Ewma ewma ? ewma.ceiling() : rule.limit().burst();
    int countersPerSubject =
        rule.per().stream().anyMatch(PerContent.class::isInstance) ? TextFingerprint.BANDS : 1;
    var buckets = new ArrayList<Bucket>();
    double start = 0;
    for (double end : BUCKET_ENDS) {
      double counters = peaks.countBetween(start * limit, end * limit);
      buckets.add(new Bucket(end, (long) Math.ceil(counters / countersPerSubject)));
      start = end;
    }
    OptionalDouble ofNearlyAll = peaks.levelOfNearlyAll(countersPerSubject);
    double level = ofNearlyAll.orElse(peaks.highest());
    return new HeadroomReport(
        peaks.since(),
        peaks.sampled(),
        buckets,
        peaks.highest() / limit,
        SuggestedLimit.admitting(level, rule),
        ofNearlyAll.isPresent(),
        level > limit && hidesDemand(rule));
  }

  public long subjects() {
    return buckets.stream().mapToLong(Bucket::subjects).sum();
  }

  /** A delay slows the reading of a client, and a refused read takes none of the relay's time. */
  private static boolean hidesDemand(Rule rule) {
    return rule.action() == RuleAction.DELAY
        || (rule.action() == RuleAction.REFUSE && rule.cost() == RuleCost.TIME);
  }
}
