package nostr.sluice.policy.cap;

import java.time.InstantSource;
import java.util.Optional;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.KindSet;
import nostr.sluice.nostr.RelayInfo;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/** {@code caps.content_length}: an event's content, in Unicode characters as NIP-11 counts them. */
record ContentLengthCap(int max) implements EventCap {
  static Optional<Cap> read(CapSettings caps) {
    return caps.count("content_length", 0).map(ContentLengthCap::new);
  }

  @Override
  public String describe() {
    return "at most " + max + " characters in events";
  }

  @Override
  public String describeFor(KindSet kinds) {
    return describe() + kinds.describe();
  }

  @Override
  public void advertise(RelayInfo info) {
    info.limitAtMost("max_content_length", max);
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
    String content = event.unverified().get().content();
    return content.codePointCount(0, content.length()) > max
        ? Verdict.Invalid.byCap("the content may have at most " + max + " characters")
        : null;
  }
}
