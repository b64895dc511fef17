package nostr.sluice.replay.judge;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.verdict.Verdict;
import nostr.sluice.replay.input.ExportedEvent;
import nostr.sluice.replay.report.CheckLabel;
import nostr.sluice.replay.report.CheckResult;
import nostr.sluice.replay.report.RouteResult.NotJudged;

/** Every check of a route: with a tally if it is judged, and otherwise with the reason why not. */
final class CheckList {
  /** A check that needs no counter, so it can be asked again about a request. */
  private record Stateless(
      Function<AdmissionRequest, Optional<Verdict.Refusal>> refusal, CheckTally tally) {}

  private final int listed;
  private final List<Stateless> stateless = new ArrayList<>();
  private final Map<String, CheckTally> rules = new LinkedHashMap<>();
  private final List<NotJudged> notJudged = new ArrayList<>();

  /** Each result has {@code listed} authors, subjects and samples at most. */
  CheckList(int listed) {
    this.listed = listed;
  }

  /** To be called in the order in which the engine applies them. */
  void addStateless(
      CheckLabel label, Function<AdmissionRequest, Optional<Verdict.Refusal>> refusal) {
    stateless.add(new Stateless(refusal, new CheckTally(label, listed)));
  }

  void addRule(CheckLabel label) {
    rules.put(label.name(), new CheckTally(label, listed));
  }

  void leaveOut(String type, String name, String reason) {
    notJudged.add(new NotJudged(type, name, reason));
  }

  CheckTally tallyOf(Rule rule) {
    return requireNonNull(rules.get(rule.name()));
  }

  /**
   * Counts an event against the first access list or cap that refuses it, since a verdict does not
   * name those. False if none does.
   */
  boolean countStatelessRefusal(ExportedEvent event, AdmissionRequest request) {
    for (Stateless check : stateless) {
      Optional<Verdict.Refusal> refusal = check.refusal.apply(request);
      if (refusal.isPresent()) {
        check.tally.addRefusal(event, refusal.get());
        return true;
      }
    }
    return false;
  }

  List<CheckResult> results() {
    return Stream.concat(stateless.stream().map(Stateless::tally), rules.values().stream())
        .map(CheckTally::result)
        .toList();
  }

  List<NotJudged> notJudged() {
    return List.copyOf(notJudged);
  }
}
