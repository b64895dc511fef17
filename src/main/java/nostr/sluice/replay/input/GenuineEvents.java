package nostr.sluice.replay.input;

import java.time.Instant;
import java.util.function.Consumer;
import nostr.sluice.nostr.ClientMessage;
import org.jspecify.annotations.Nullable;

/**
 * Of sorted events, passes on the genuine ones, each once. A forgery is dropped first, so it cannot
 * make the event whose id it claims look like a duplicate.
 */
final class GenuineEvents implements Consumer<ExportedEvent> {
  private final BadLines badLines;
  private final Consumer<ExportedEvent> next;
  private long passed;
  private long duplicates;
  private String lastId = "";
  private @Nullable Instant first;
  private @Nullable Instant last;

  GenuineEvents(BadLines badLines, Consumer<ExportedEvent> next) {
    this.badLines = badLines;
    this.next = next;
  }

  @Override
  public void accept(ExportedEvent event) {
    ClientMessage.WithEvent message = event.message();
    if (message.verified().isEmpty()) {
      badLines.add(event.line(), message.flaw().orElse(forgery(message)));
    } else if (message.id().equals(lastId)) {
      duplicates++;
    } else {
      passed++;
      lastId = message.id();
      last = Instant.ofEpochSecond(message.createdAt());
      first = first == null ? last : first;
      next.accept(event);
    }
  }

  ExportSummary summary(boolean signaturesChecked, @Nullable String damage) {
    return new ExportSummary(
        passed, first, last, signaturesChecked, duplicates, badLines.causes(), damage);
  }

  private static String forgery(ClientMessage.WithEvent message) {
    return message.hasValidId() ? "the signature is wrong" : "the id is not the hash of the event";
  }
}
