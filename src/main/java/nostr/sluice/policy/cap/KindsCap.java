package nostr.sluice.policy.cap;

import java.time.InstantSource;
import java.util.Optional;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.KindSet;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/** {@code caps.kinds} and {@code caps.except_kinds}: the kinds of event that a route takes. */
record KindsCap(KindSet kinds) implements EventCap {
  static Optional<Cap> read(CapSettings caps) {
    return Optional.of(caps.kinds()).filter(kinds -> !kinds.equals(KindSet.ALL)).map(KindsCap::new);
  }

  @Override
  public String describe() {
    return "takes only events" + kinds.describe();
  }

  @Override
  public Verdict.@Nullable Refusal check(ClientMessage.WithEvent event, InstantSource clock) {
    return kinds.contains(event.kind())
        ? null
        : Verdict.Blocked.by("caps", "kind " + event.kind() + " is not accepted here");
  }
}
