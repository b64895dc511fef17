package nostr.sluice.policy.client;

import java.time.Instant;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Predicate;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.Event;
import nostr.sluice.text.JsonText;
import nostr.sluice.text.PhraseSet;

/** {@code phrases}: the events whose content has any of some phrases. */
public final class PhraseGroup implements EventGroup {
  private final String name;
  private final PhraseSet phrases;
  private final Predicate<Event> hasPhrase;
  private final Instant loadedAt = Instant.now();

  public PhraseGroup(String name, PhraseSet phrases) {
    this.name = name;
    this.phrases = phrases;
    this.hasPhrase =
        event -> JsonText.readings(event.content()).stream().anyMatch(phrases::anyIsIn);
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public boolean contains(ClientMessage.WithEvent event) {
    return event.satisfies(hasPhrase);
  }

  /** An event that Sluice cannot read may have any text, and a relay may still take it. */
  @Override
  public boolean mayContain(ClientMessage.WithEvent event) {
    return event.unverified().isEmpty() || contains(event);
  }

  @Override
  public OptionalLong size() {
    return OptionalLong.of(phrases.size());
  }

  @Override
  public Optional<Instant> loadedAt() {
    return Optional.of(loadedAt);
  }

  @Override
  public long heapBytes() {
    return phrases.heapBytes();
  }

  @Override
  public String describe() {
    return "has the events that contain "
        + (phrases.size() == 1 ? "its phrase" : "any of " + phrases.size() + " phrases");
  }
}
