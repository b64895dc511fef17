package nostr.sluice.policy.cap;

import static java.util.stream.Collectors.joining;

import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.KindSet;
import nostr.sluice.nostr.RelayInfo;
import nostr.sluice.policy.cap.CapSettings.KindCount;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/**
 * {@code caps.content_length}: an event's content, in Unicode characters as NIP-11 counts them.
 *
 * @param entries the first with the event's kind applies
 * @param accepted the kinds that the route takes at all
 */
record ContentLengthCap(List<KindCount> entries, KindSet accepted) implements EventCap {
  static Optional<Cap> read(CapSettings caps) {
    List<KindCount> entries = caps.countsByKind("content_length", "characters");
    return entries.isEmpty()
        ? Optional.empty()
        : Optional.of(new ContentLengthCap(entries, caps.kinds()));
  }

  @Override
  public String describe() {
    return entries.stream()
        .map(entry -> "at most " + entry.max() + " characters in events" + entry.kinds().describe())
        .collect(joining("\n"));
  }

  /** NIP-11 has one number for all events, so there is none while any kind is free of the cap. */
  @Override
  public void advertise(RelayInfo info) {
    KindSet free = accepted;
    int longest = 0;
    for (KindCount entry : entries) {
      KindSet rest = free.without(entry.kinds());
      longest = rest.equals(free) ? longest : Math.max(longest, entry.max());
      free = rest;
    }
    if (free.equals(KindSet.NONE)) {
      info.limitAtMost("max_content_length", longest);
    }
  }

  @Override
  public Verdict.@Nullable Refusal check(ClientMessage.WithEvent event, InstantSource clock) {
    if (event.unverified().isEmpty()) {
      return Verdict.unverified(event);
    }
    String content = event.unverified().get().content();
    for (KindCount entry : entries) {
      if (entry.kinds().contains(event.kind())) {
        return content.codePointCount(0, content.length()) > entry.max()
            ? new Verdict.Invalid("the content may have at most " + entry.max() + " characters")
            : null;
      }
    }
    return null;
  }
}
