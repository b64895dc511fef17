package nostr.sluice.limit;

import static java.time.Duration.ofSeconds;

import java.time.Duration;

/**
 * One holder's entry in a set of at most {@code max}, such as the connections of one address. In a
 * shared store it expires unless it is renewed, so that a replica that crashes frees its leases.
 *
 * @param key names the set; the part in braces is its subject
 */
public record Lease(String key, String holder, int max, OnFailure onFailure) {
  public static final Duration TTL = ofSeconds(30);

  /** The same lease without the maximum, so that renewing it is never refused. */
  public Lease renewal() {
    return new Lease(key, holder, Integer.MAX_VALUE, onFailure);
  }
}
