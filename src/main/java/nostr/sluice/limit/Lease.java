package nostr.sluice.limit;

import static java.time.Duration.ofSeconds;

import java.time.Duration;

/**
 * One holder's place in a set of limited size. In a shared store it runs out unless it is renewed,
 * so that a replica that crashes frees its places.
 *
 * @param key names the set; the part in braces is its subject
 */
public record Lease(String key, String holder, int max, OnFailure onFailure) {
  public static final Duration TTL = ofSeconds(30);

  /** The same lease for a holder that is already there, and stays however many others are. */
  public Lease renewal() {
    return new Lease(key, holder, Integer.MAX_VALUE, onFailure);
  }
}
