package nostr.sluice.limit;

import org.jspecify.annotations.Nullable;

/**
 * A cost for one counter.
 *
 * @param key names the counter; the part in braces is its subject, such as an address
 * @param spareKey the counter that pays instead when the bill is a repeat; see {@link
 *     ChargeRequest.Receipt}
 */
public record Charge(
    Limit limit, String key, @Nullable String replayKey, long cost, OnFailure onFailure) {

  public Charge {
    if (cost < 1 || cost > limit.burst()) {
      throw new IllegalArgumentException("a cost of " + cost + " can never be paid");
    }
  }

  /** The key of the counter that pays. */
  public String keyToCharge(boolean replay) {
    return replay && replayKey != null ? replayKey : key;
  }
}
