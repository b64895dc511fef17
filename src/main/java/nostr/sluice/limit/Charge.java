package nostr.sluice.limit;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A cost for one counter.
 *
 * @param key names the counter; the part in braces is its subject, such as an address
 * @param replayKey the counter to charge instead for a replay; see {@link ChargeRequest}
 * @param shareKey counts what this sender has spent of the counter; see {@link
 *     Ewma#shareWaitMillis}. It has the same subject as the key.
 * @param once while the store has this marker, the charge always fits and adds nothing. Its subject
 *     is that of the key, and of all other such markers in the request.
 * @param payer only for a charge that has such a marker
 */
public record Charge(
    Limit limit,
    String key,
    @Nullable String replayKey,
    @Nullable String shareKey,
    @Nullable Marker once,
    @Nullable Payer payer,
    long cost,
    OnFailure onFailure) {
  public Charge {
    if (cost < 1 || cost > limit.burst()) {
      throw new IllegalArgumentException("a cost of " + cost + " can never fit the limit");
    }
    if ((shareKey != null || payer != null) && !(limit instanceof Ewma)) {
      throw new IllegalArgumentException("only an ewma has shares and payers");
    }
  }

  public Charge(Limit limit, String key, long cost, OnFailure onFailure) {
    this(limit, key, null, null, null, null, cost, onFailure);
  }

  public String keyToCharge(boolean replay) {
    return replay && replayKey != null ? replayKey : key;
  }

  /** The counter, and the sender's share of it if there is one. */
  public List<String> keysToCharge(boolean replay) {
    return shareKey == null ? List.of(keyToCharge(replay)) : List.of(keyToCharge(replay), shareKey);
  }

  /** The same charge, once it is known whether the request is a replay. */
  public Charge resolved(boolean replay) {
    return new Charge(limit, keyToCharge(replay), null, shareKey, once, payer, cost, onFailure);
  }

  /** Another cost for the same counters, which is added whether or not it fits. */
  public Charge overdrawn(long otherCost) {
    return new Charge(
        limit.withoutCeiling(), key, null, shareKey, once, payer, otherCost, onFailure);
  }
}
