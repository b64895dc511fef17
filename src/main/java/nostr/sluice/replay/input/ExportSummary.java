package nostr.sluice.replay.input;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What an export held.
 *
 * @param events the genuine ones, each counted once
 * @param first the earliest {@code created_at}; null without events, as is {@code last}
 * @param damage why the export could not be read to its end; null if it could
 */
public record ExportSummary(
    long events,
    @Nullable Instant first,
    @Nullable Instant last,
    boolean signaturesChecked,
    long duplicates,
    List<BadLineCause> badLines,
    @Nullable String damage) {

  /** The lines that were left out for one cause. */
  public record BadLineCause(String cause, long count, List<Long> firstLines) {
    static final String NOT_JSON = "it is not one whole JSON value";
    static final String NOT_AN_EVENT = "it is neither an event nor an EVENT message";

    /** Whether the lines hold something else than events, as opposed to events with a flaw. */
    public boolean suggestsAnotherFormat() {
      return cause.equals(NOT_JSON) || cause.equals(NOT_AN_EVENT);
    }
  }
}
