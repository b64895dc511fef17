package nostr.sluice.policy.cap;

import java.time.InstantSource;
import java.util.Optional;
import nostr.sluice.nostr.RelayInfo;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.verdict.Verdict;

/**
 * One setting under a route's {@code caps}. Its class reads the setting, describes it, advertises
 * it and checks it. A new cap is one such class, and its line in {@link Caps}.
 */
public interface Cap {
  /** For {@code sluice check} and the status page. It may have several lines. */
  String describe();

  /** Adds it to the relay's NIP-11 document. */
  default void advertise(RelayInfo info) {}

  /** Empty if the request may go on. A cap on what is open is applied by whoever counts that. */
  default Optional<Verdict.Refusal> refusal(AdmissionRequest request, InstantSource clock) {
    return Optional.empty();
  }
}
