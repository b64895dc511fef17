package nostr.sluice.policy.cap;

import java.time.Duration;
import java.time.InstantSource;
import java.util.Optional;
import java.util.Set;
import nostr.sluice.limit.Durations;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.RelayInfo;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/** {@code caps.past_skew}: how far back an event's {@code created_at} may be. */
public record PastSkewCap(Duration max) implements EventCap {
  /** NIP-59 dates them back on purpose. */
  private static final Set<Integer> GIFT_WRAPS = Set.of(1059, 21059);

  static Optional<Cap> read(CapSettings caps) {
    return caps.duration("past_skew").map(PastSkewCap::new);
  }

  @Override
  public String describe() {
    return "no event but a gift wrap dated more than " + Durations.format(max) + " back";
  }

  @Override
  public void advertise(RelayInfo info) {
    info.limitAtMost("created_at_lower_limit", max.toSeconds());
  }

  @Override
  public long allowance() {
    return max.toSeconds();
  }

  @Override
  public Verdict.@Nullable Refusal check(ClientMessage.WithEvent event, InstantSource clock) {
    if (!event.hasReadableTime()) {
      return Verdict.unverified(event);
    }
    long age = clock.instant().getEpochSecond() - event.createdAt();
    return age > max.toSeconds() && !GIFT_WRAPS.contains(event.kind())
        ? Verdict.Invalid.byCap("created_at is more than " + Durations.format(max) + " in the past")
        : null;
  }
}
