package nostr.sluice.policy.cap;

import java.util.Optional;
import nostr.sluice.nostr.RelayInfo;

/** {@code caps.subscriptions}: the open subscriptions of one connection. */
public record SubscriptionsCap(int max) implements QueryCap {
  /** Holds for subscriptions, and for negentropy sessions, where no cap is set. */
  public static final SubscriptionsCap DEFAULT = new SubscriptionsCap(5_000);

  static Optional<Cap> read(CapSettings caps) {
    return caps.count("subscriptions", 0).map(SubscriptionsCap::new);
  }

  @Override
  public String describe() {
    return "at most " + max + " open subscriptions on a connection";
  }

  @Override
  public void advertise(RelayInfo info) {
    info.limitAtMost("max_subscriptions", max);
  }
}
