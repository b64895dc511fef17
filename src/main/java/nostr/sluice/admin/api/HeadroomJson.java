package nostr.sluice.admin.api;

import com.fasterxml.jackson.annotation.JsonValue;
import java.time.Instant;
import java.util.List;
import nostr.sluice.policy.headroom.Headroom;
import nostr.sluice.policy.headroom.HeadroomReport;
import nostr.sluice.policy.headroom.SuggestedLimit;
import nostr.sluice.policy.rule.Rule;
import org.jspecify.annotations.Nullable;

/**
 * A rule's {@code headroom} in {@code GET /api/status}. {@code docs/headroom.md} has the fields.
 */
record HeadroomJson(
    Instant since,
    long subjects,
    double sampled,
    List<BucketJson> buckets,
    double highest,
    SuggestedLimit suggestion,
    boolean enoughSubjects,
    boolean heldBack,
    boolean otherReplicasMayAdd) {
  record BucketJson(@Nullable Double upTo, long subjects) {}

  /** Makes the report only when the document is written, which happens off the event loop. */
  record Deferred(Headroom headroom, Rule rule, boolean hasRedis) {
    @JsonValue
    @Nullable HeadroomJson toJson() {
      return headroom.report(rule).map(report -> of(report, rule, hasRedis)).orElse(null);
    }
  }

  private static HeadroomJson of(HeadroomReport report, Rule rule, boolean hasRedis) {
    return new HeadroomJson(
        report.since(),
        report.subjects(),
        report.sampled(),
        report.buckets().stream().map(HeadroomJson::bucket).toList(),
        Math.ceil(report.highest() * 1000) / 1000,
        report.suggestion(),
        report.enough(),
        report.heldBack(),
        hasRedis && !rule.isPerConnection());
  }

  private static BucketJson bucket(HeadroomReport.Bucket bucket) {
    return new BucketJson(Double.isFinite(bucket.upTo()) ? bucket.upTo() : null, bucket.subjects());
  }
}
