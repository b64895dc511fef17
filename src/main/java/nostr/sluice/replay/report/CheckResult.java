package nostr.sluice.replay.report;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one check would have done to the events.
 *
 * @param counted the events that a rule charged or refused; null for other checks
 * @param delayed the events that it made wait, and that were then admitted
 * @param subjects the texts, links, tags or kinds whose counters refused most
 * @param exact false if there were too many authors or subjects, so that their counts may be low
 */
public record CheckResult(
    @JsonUnwrapped CheckLabel label,
    @Nullable Long counted,
    long refused,
    long delayed,
    long longestDelayMillis,
    List<Count> authors,
    List<Count> subjects,
    boolean exact,
    List<Sample> samples) {

  /**
   * How often one author or subject was refused.
   *
   * @param type the name of a {@code per} key
   */
  public record Count(String type, String subject, long refused) {}

  /**
   * A refused event.
   *
   * @param content an excerpt that is safe to print
   * @param reason what its client would have been told
   */
  public record Sample(
      long line,
      String id,
      String author,
      int kind,
      Instant createdAt,
      String content,
      String reason) {}
}
