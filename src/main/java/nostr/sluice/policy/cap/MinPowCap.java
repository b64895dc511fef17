package nostr.sluice.policy.cap;

import java.time.InstantSource;
import java.util.Optional;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.RelayInfo;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/** {@code caps.min_pow}: the proof of work (NIP-13) of an event, in leading zero bits of its id. */
record MinPowCap(int bits) implements EventCap {
  static Optional<Cap> read(CapSettings caps) {
    return caps.count("min_pow", caps.isList("min_pow") ? 0 : 1, 256, "")
        .filter(bits -> bits > 0)
        .map(MinPowCap::new);
  }

  @Override
  public String describe() {
    return "an event needs " + bits + " bits of proof of work";
  }

  @Override
  public void advertise(RelayInfo info) {
    info.limitAtLeast("min_pow_difficulty", bits);
    info.limitation().put("restricted_writes", true);
  }

  @Override
  public long allowance() {
    return -bits;
  }

  @Override
  public Verdict.@Nullable Refusal check(ClientMessage.WithEvent event, InstantSource clock) {
    if (event.difficulty() < bits) {
      return Verdict.Blocked.forLackOfWork("caps", event, bits, true);
    }
    return event.hasValidId() ? null : Verdict.unverified(event);
  }
}
