package nostr.sluice.limit;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Charges that are paid together or not at all. */
public record ChargeRequest(List<Charge> charges, @Nullable ReplayMarker replayMarker) {
  /**
   * Left in the store when a bill is paid. A later bill with the same receipt is a repeat, and its
   * charges go to their spare counters.
   */
  public record ReplayMarker(String key, Duration ttl) {}

  public static ChargeRequest of(Charge... charges) {
    return new ChargeRequest(List.of(charges), null);
  }
}
