package nostr.sluice.limit;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Charges that a store grants together or not at all. */
public record ChargeRequest(List<Charge> charges, @Nullable ReplayMarker replayMarker) {
  /**
   * A key that the store keeps once it has granted the request. A later request with the same
   * marker is a replay, and each of its charges goes to its {@link Charge#replayKey}, if it has
   * one.
   */
  public record ReplayMarker(String key, Duration ttl) {}

  public static ChargeRequest of(Charge... charges) {
    return new ChargeRequest(List.of(charges), null);
  }
}
