package nostr.sluice.policy.cap;

import java.util.Optional;
import nostr.sluice.limit.OnFailure;

/** {@code caps.connections_per_ip}: the open WebSockets of one address, over all replicas. */
public record ConnectionsPerIpCap(int max, OnFailure onFailure) implements Cap {
  static Optional<Cap> read(CapSettings caps) {
    return caps.count("connections_per_ip", 1)
        .map(max -> new ConnectionsPerIpCap(max, caps.onRedisFailure()));
  }

  @Override
  public String describe() {
    return "at most " + max + " connections from an address";
  }
}
