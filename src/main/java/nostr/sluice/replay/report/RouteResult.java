package nostr.sluice.replay.report;

import java.util.List;

/**
 * What one route's policy would have done to the events.
 *
 * @param delayed those of the admitted events that had to wait
 * @param warnings why the numbers may be wrong
 */
public record RouteResult(
    String name,
    long admitted,
    long delayed,
    long refused,
    List<CheckResult> judged,
    List<NotJudged> notJudged,
    List<String> warnings) {

  /** A part of the policy that was left out. {@link CheckLabel} explains the type and the name. */
  public record NotJudged(String type, String name, String reason) {}
}
