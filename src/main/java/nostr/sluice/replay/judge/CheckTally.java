package nostr.sluice.replay.judge;

import static java.util.Comparator.comparing;

import java.time.Instant;
import java.util.Set;
import java.util.TreeMap;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.Event;
import nostr.sluice.policy.key.CounterSubject;
import nostr.sluice.policy.verdict.Verdict;
import nostr.sluice.replay.input.ExportedEvent;
import nostr.sluice.replay.report.CheckLabel;
import nostr.sluice.replay.report.CheckResult;
import nostr.sluice.replay.report.CheckResult.Sample;
import nostr.sluice.text.Excerpt;

/** Adds up what one check does to the events. */
final class CheckTally {
  private static final String AUTHOR = "author";

  /** Authors have a list of their own, and there is only one route. */
  private static final Set<String> NOT_WORTH_LISTING = Set.of(AUTHOR, "route");

  private final CheckLabel label;
  private final int listed;
  private final RefusalCounts authors = new RefusalCounts();
  private final RefusalCounts subjects = new RefusalCounts();

  /** Those whose ids have the lowest second half: an even sample, and the same in each run. */
  private final TreeMap<String, Sample> samples = new TreeMap<>();

  private long admitted;
  private long refused;
  private long delayed;
  private long longestDelayMillis;

  /** The result has {@code listed} authors, subjects and samples at most. */
  CheckTally(CheckLabel label, int listed) {
    this.label = label;
    this.listed = listed;
  }

  void addAdmitted() {
    admitted++;
  }

  void addDelay(long millis) {
    delayed++;
    longestDelayMillis = Math.max(longestDelayMillis, millis);
  }

  void addRefusal(ExportedEvent event, Verdict.Refusal refusal) {
    refused++;
    authors.add(new CounterSubject(AUTHOR, event.message().pubkey()));
    if (refusal instanceof Verdict.Limited limited
        && limited.slowest().name().equals(label.name())
        && !NOT_WORTH_LISTING.contains(limited.subject().type())) {
      subjects.add(limited.subject());
    }
    String rank = event.message().id().substring(32);
    if (samples.size() < listed || samples.higherKey(rank) != null) {
      samples.put(rank, sample(event, refusal));
    }
    if (samples.size() > listed) {
      samples.pollLastEntry();
    }
  }

  CheckResult result() {
    return new CheckResult(
        label,
        label.type().equals(RuleSelection.TYPE) ? admitted + refused : null,
        refused,
        delayed,
        longestDelayMillis,
        authors.top(listed),
        subjects.top(listed),
        authors.isExact() && subjects.isExact(),
        samples.values().stream().sorted(comparing(Sample::createdAt)).toList());
  }

  private static Sample sample(ExportedEvent event, Verdict.Refusal refusal) {
    ClientMessage.WithEvent message = event.message();
    return new Sample(
        event.line(),
        message.id(),
        message.pubkey(),
        message.kind(),
        Instant.ofEpochSecond(message.createdAt()),
        Excerpt.of(message.unverified().map(Event::content).orElse("")),
        refusal.reason());
  }
}
