package nostr.sluice.policy.rule;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import nostr.sluice.limit.Durations;
import nostr.sluice.nostr.ClientMessage;

/**
 * A rule's {@code min_age} and {@code max_age}: the events that it selects by {@code created_at}.
 * An event at exactly the age belongs to {@code min_age}, so two rules can share all events out.
 */
public record AgeRange(Optional<Duration> min, Optional<Duration> max) {
  /** An event whose time Sluice cannot read counts as new, since a relay may take it for that. */
  boolean contains(ClientMessage.WithEvent event, Instant now) {
    if (min.isEmpty() && max.isEmpty()) {
      return true;
    }
    long age = event.hasReadableTime() ? now.getEpochSecond() - event.createdAt() : 0;
    return (min.isEmpty() || age >= min.get().toSeconds())
        && (max.isEmpty() || age < max.get().toSeconds());
  }

  /** The words to put after "events". Empty for all ages. */
  public String describe() {
    return min.map(age -> ", at least " + Durations.format(age) + " old").orElse("")
        + max.map(age -> ", less than " + Durations.format(age) + " old").orElse("");
  }
}
