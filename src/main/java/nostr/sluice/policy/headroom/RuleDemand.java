package nostr.sluice.policy.headroom;

import com.dynatrace.hash4j.hashing.Hasher64;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.LongAccumulator;
import nostr.sluice.limit.Charge;
import nostr.sluice.limit.Ewma;
import nostr.sluice.limit.RecentPayers;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.rule.Rule;
import org.jspecify.annotations.Nullable;

/** What the subjects of one rule ask of it. It decides which requests count, and for whom. */
final class RuleDemand {
  /** More would make a report slower, and hardly better. */
  private static final int MAX_SUBJECTS = 20_000;

  /** Odd, so that a product with it loses no bit of a hash. */
  private static final long MULTIPLIER = 0x9E3779B97F4A7C15L;

  private final Rule rule;
  private final Hasher64 hasher;
  private final Instant started;
  private final SubjectSample subjects;
  private final @Nullable RecentEvents events;
  private final LongAccumulator largestCost = new LongAccumulator(Math::max, 1);

  RuleDemand(Rule rule, Hasher64 hasher, Instant started) {
    this.rule = rule;
    this.hasher = hasher;
    this.started = started;
    this.subjects =
        new SubjectSample(
            rule.limit() instanceof Ewma ewma
                ? hash -> new EwmaDemand(hash, ewma)
                : hash -> new WindowDemand(hash, rule.limit().rate().period().toMillis()));
    this.events = rule.chargesOnlyVerified() ? new RecentEvents() : null;
  }

  void fitInto(long bytes) {
    int each = rule.limit() instanceof Ewma ? EwmaDemand.BYTES : WindowDemand.BYTES;
    each += SubjectTable.BYTES_PER_SUBJECT + (rule.freeRepeats() > 0 ? RecentPayers.MAX_BYTES : 0);
    long room = bytes - (events == null ? 0 : RecentEvents.BYTES);
    subjects.resize((int) Math.max(1, Math.min(MAX_SUBJECTS, room / each)));
  }

  void add(
      List<String> values, Charge charge, AdmissionRequest request, boolean verified, long now) {
    long hash = hash(values);
    boolean onlyClaimed = !verified && rule.isPerAuthor();
    SubjectDemand subject = onlyClaimed ? subjects.find(hash) : subjects.findOrAdd(hash, now);
    if (subject == null
        || (rule.isPerAuthor() && !isFromAuthor(subject, request, verified))
        || isRepeated(hash, charge, request, now)) {
      return;
    }
    if (charge.payer() != null && ((EwmaDemand) subject).repeatsForFree(charge.payer(), now)) {
      return;
    }
    add(subject, rule.costOf(request), now);
  }

  void addCost(List<String> values, long cost, long now) {
    SubjectDemand subject = subjects.findOrAdd(hash(values), now);
    if (subject != null) {
      add(subject, cost, now);
    }
  }

  /** Under {@code share}, a peak includes the room that its heaviest possible sender must leave. */
  Peaks peaks(Instant now) {
    Peaks peaks = subjects.peaks(started, now);
    long cost = largestCost.get();
    return rule.share() == null ? peaks : peaks.map(peak -> Ewma.ceilingForAnyShare(peak, cost));
  }

  private void add(SubjectDemand subject, long cost, long now) {
    subject.add(cost, now);
    if (rule.share() != null) {
      largestCost.accumulate(cost);
    }
  }

  /**
   * An event over a limit is refused without a signature check, so it may be forged. It counts only
   * if it comes from the same address as the author's last verified event.
   */
  private boolean isFromAuthor(SubjectDemand subject, AdmissionRequest request, boolean verified) {
    int sender = (int) hasher.hashCharsToLong(request.client().ip());
    if (verified) {
      subject.verifiedSender = sender;
    }
    return subject.verifiedSender == sender;
  }

  /**
   * Where a store does not charge the counter for an event that is sent again, neither does this.
   */
  private boolean isRepeated(long subject, Charge charge, AdmissionRequest request, long now) {
    ClientMessage.WithEvent event = request.event();
    return events != null
        && event != null
        && (charge.once() != null || charge.replayKey() != null)
        && !events.add(subject * MULTIPLIER + hasher.hashCharsToLong(event.id()), now);
  }

  private long hash(List<String> values) {
    long hash = 0;
    for (int i = 0; i < values.size(); i++) {
      hash = hash * MULTIPLIER + hasher.hashCharsToLong(values.get(i));
    }
    return hash;
  }
}
