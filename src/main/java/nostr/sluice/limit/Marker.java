package nostr.sluice.limit;

import java.time.Duration;

/**
 * A key that a store keeps for a while once it has granted a request, to know the request again.
 */
public record Marker(String key, Duration ttl) {}
