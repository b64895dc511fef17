package nostr.sluice.policy.cap;

import java.util.Optional;

/** {@code caps.connections}: the open WebSockets of a route, on this replica. */
public record ConnectionsCap(int max) implements Cap {
  static Optional<Cap> read(CapSettings caps) {
    return caps.count("connections", 1).map(ConnectionsCap::new);
  }

  @Override
  public String describe() {
    return "at most " + max + " connections on each replica";
  }
}
