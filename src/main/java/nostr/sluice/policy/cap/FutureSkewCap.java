package nostr.sluice.policy.cap;

import java.time.Duration;
import java.time.InstantSource;
import java.util.Optional;
import nostr.sluice.limit.Durations;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.RelayInfo;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/** {@code caps.future_skew}: how far ahead an event's {@code created_at} may be. */
public record FutureSkewCap(Duration max) implements EventCap {
  static Optional<Cap> read(CapSettings caps) {
    return caps.duration("future_skew").map(FutureSkewCap::new);
  }

  @Override
  public String describe() {
    return "no event dated more than " + Durations.format(max) + " ahead";
  }

  @Override
  public void advertise(RelayInfo info) {
    info.limitAtMost("created_at_upper_limit", max.toSeconds());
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
    return event.createdAt() - clock.instant().getEpochSecond() > max.toSeconds()
        ? Verdict.Invalid.byCap(
            "created_at is more than " + Durations.format(max) + " in the future")
        : null;
  }
}
