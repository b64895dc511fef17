package nostr.sluice.policy.cap;

import java.time.InstantSource;
import java.util.Optional;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.RelayInfo;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/** {@code caps.event_tags}: the tags of one event. */
record EventTagsCap(int max) implements EventCap {
  static Optional<Cap> read(CapSettings caps) {
    return caps.count("event_tags", 0).map(EventTagsCap::new);
  }

  @Override
  public String describe() {
    return "at most " + max + " tags in an event";
  }

  @Override
  public void advertise(RelayInfo info) {
    info.limitAtMost("max_event_tags", max);
  }

  @Override
  public long allowance() {
    return max;
  }

  @Override
  public Verdict.@Nullable Refusal check(ClientMessage.WithEvent event, InstantSource clock) {
    if (event.unverified().isEmpty()) {
      return Verdict.unverified(event);
    }
    return event.unverified().get().tags().size() > max
        ? Verdict.Invalid.byCap("an event may have at most " + max + " tags")
        : null;
  }
}
