package nostr.sluice.limit;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Charges that a store grants together or not at all. No two have the same counter.
 *
 * @param replayMarker a later request with the same marker is a replay, and each of its charges
 *     goes to its {@link Charge#replayKey}, if it has one
 */
public record ChargeRequest(List<Charge> charges, @Nullable Marker replayMarker) {
  public static ChargeRequest of(Charge... charges) {
    return new ChargeRequest(List.of(charges), null);
  }
}
