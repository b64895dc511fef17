package nostr.sluice.policy.ban;

import static java.time.Duration.ofMillis;

import java.time.Duration;
import java.util.List;
import nostr.sluice.limit.Rate;
import nostr.sluice.policy.client.Group;

/**
 * The {@code bans} section: when an address is banned automatically.
 *
 * @param after the refusals that an address may earn
 * @param duration of a first ban; it doubles with each that follows within {@code maxDuration} of
 *     the last one's end
 */
public record AutoBanSettings(
    Rate after, Duration duration, Duration maxDuration, List<Group> except) {
  /** Whether a key can make a client exempt. */
  boolean exemptsKeys() {
    for (Group group : except) {
      if (group.mayHaveKeys()) {
        return true;
      }
    }
    return false;
  }

  /** The first ban has level 1. */
  Duration durationAt(int level) {
    double millis = Math.scalb((double) duration.toMillis(), level - 1);
    return ofMillis((long) Math.min(millis, (double) maxDuration.toMillis()));
  }
}
