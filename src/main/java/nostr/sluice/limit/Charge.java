package nostr.sluice.limit;

import org.jspecify.annotations.Nullable;

/**
 * A cost for one counter.
 *
 * @param key names the counter; the part in braces is its subject, such as an address
 * @param replayKey the counter to charge instead for a replay; see {@link
 *     ChargeRequest.ReplayMarker}
 */
public record Charge(
    Limit limit, String key, @Nullable String replayKey, long cost, OnFailure onFailure) {

  public Charge {
    if (cost < 1 || cost > limit.burst()) {
      throw new IllegalArgumentException("a cost of " + cost + " can never fit the limit");
    }
  }

  public String keyToCharge(boolean replay) {
    return replay && replayKey != null ? replayKey : key;
  }
}
