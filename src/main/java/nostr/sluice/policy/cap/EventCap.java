package nostr.sluice.policy.cap;

import java.time.InstantSource;
import java.util.Optional;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/** A cap on what a client publishes. It is checked before the signature, since it costs less. */
public interface EventCap extends Cap {
  /** Null if the event may go on. */
  Verdict.@Nullable Refusal check(ClientMessage.WithEvent event, InstantSource clock);

  @Override
  default Optional<Verdict.Refusal> refusal(AdmissionRequest request, InstantSource clock) {
    ClientMessage.WithEvent event = request.event();
    return Optional.ofNullable(event == null ? null : check(event, clock));
  }
}
