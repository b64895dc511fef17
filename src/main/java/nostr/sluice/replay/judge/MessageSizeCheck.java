package nostr.sluice.replay.judge;

import java.time.InstantSource;
import java.util.Optional;
import nostr.sluice.policy.cap.Cap;
import nostr.sluice.policy.cap.MessageBytesCap;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.verdict.Verdict;

/** Lets the engine apply {@code caps.message_bytes}, which a live session applies at its socket. */
record MessageSizeCheck(MessageBytesCap cap) implements Cap {
  @Override
  public String describe() {
    return cap.describe();
  }

  @Override
  public Optional<Verdict.Refusal> refusal(AdmissionRequest request, InstantSource clock) {
    return request.bytes() > cap.max()
        ? Optional.of(new Verdict.Invalid("the message is too large, and ends its connection"))
        : Optional.empty();
  }
}
