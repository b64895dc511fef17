package nostr.sluice.policy.cap;

import java.util.Optional;
import nostr.sluice.nostr.RelayInfo;

/** {@code caps.neg_sessions}: the open negentropy (NIP-77) sessions of one connection. */
public record NegSessionsCap(int max) implements QueryCap {
  static Optional<Cap> read(CapSettings caps) {
    return caps.count("neg_sessions", 0).map(NegSessionsCap::new);
  }

  @Override
  public String describe() {
    return "at most " + max + " negentropy sessions on a connection";
  }

  @Override
  public void advertise(RelayInfo info) {
    if (max == 0) {
      info.removeNip(77);
    }
  }
}
