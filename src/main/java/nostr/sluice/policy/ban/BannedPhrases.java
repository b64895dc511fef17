package nostr.sluice.policy.ban;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.Event;
import nostr.sluice.policy.verdict.BanTarget;
import nostr.sluice.policy.verdict.Verdict;
import nostr.sluice.text.JsonText;
import nostr.sluice.text.PhraseSet;
import org.jspecify.annotations.Nullable;

/**
 * Finds the banned phrases in an event. A phrase is always banned on every route. Any thread may
 * use it, and a search takes a lock only after a change.
 */
final class BannedPhrases {
  /** The bans that were in force when it was built, by the hash of their phrase. */
  private record Index(PhraseSet phrases, Map<Long, Ban> bans, Instant validUntil) {}

  private final Map<BanTarget.Phrase, Ban> latest = new HashMap<>();
  private volatile @Nullable Index index;

  synchronized void update(BanTarget.Phrase phrase, Ban ban) {
    if (!ban.equals(latest.put(phrase, ban))) {
      index = null;
    }
  }

  /** An event that Sluice cannot read may have any text, and a relay may still take it. */
  Optional<Verdict.Refusal> refusal(ClientMessage.WithEvent event, Instant now) {
    Index known = index;
    Index current = known != null && now.isBefore(known.validUntil) ? known : rebuild(now);
    if (current.bans.isEmpty()) {
      return Optional.empty();
    }
    Event read = event.unverified().orElse(null);
    if (read == null) {
      return Optional.of(Verdict.unverified(event));
    }
    for (String text : JsonText.readings(read.content())) {
      OptionalLong found = current.phrases.firstIn(text);
      if (found.isPresent()) {
        return Optional.of(requireNonNull(current.bans.get(found.getAsLong())).refusal(now));
      }
    }
    return Optional.empty();
  }

  private synchronized Index rebuild(Instant now) {
    latest.values().removeIf(ban -> !ban.isInForce(now));
    var phrases = new PhraseSet();
    var bans = new HashMap<Long, Ban>();
    latest.forEach(
        (phrase, ban) -> {
          phrases.add(phrase.value());
          bans.put(phrase.hash(), ban);
        });
    Instant firstEnd =
        bans.values().stream().map(Ban::until).min(Comparator.naturalOrder()).orElse(Ban.NEVER);
    var built = new Index(phrases, bans, firstEnd);
    index = built;
    return built;
  }
}
