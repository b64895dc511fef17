package nostr.sluice.replay.judge;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import nostr.sluice.config.describe.PolicyDescription;
import nostr.sluice.policy.request.RequestType;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.rule.RuleAction;
import nostr.sluice.policy.rule.RuleSet;
import nostr.sluice.replay.report.CheckLabel;

/** Keeps the rules that an export can show, and lists all. */
record RuleSelection(CheckList checks) {
  static final String TYPE = "rule";

  RuleSet select(RuleSet rules) {
    var judged = new ArrayList<Rule>();
    for (Rule rule : rules.all()) {
      Optional<String> gap = gapOf(rule);
      if (gap.isPresent()) {
        checks.leaveOut(TYPE, rule.name(), gap.get());
      } else {
        boolean shadow = rule.action() == RuleAction.SHADOW;
        checks.addRule(
            new CheckLabel(TYPE, rule.name(), PolicyDescription.of(rule), shadow, caveatsOf(rule)));
        judged.add(withoutShare(rule, rule.maxDelay()));
      }
    }
    return new RuleSet(judged);
  }

  /** The selected rules on the same counters, but none of them lets an event wait. */
  static RuleSet withoutDelays(RuleSet selected) {
    return new RuleSet(
        selected.all().stream().map(rule -> withoutShare(rule, Duration.ZERO)).toList());
  }

  private static Optional<String> gapOf(Rule rule) {
    if (!new RuleSet(List.of(rule)).covers(RequestType.EVENT)) {
      return Optional.of(ExportGaps.ONLY_EVENTS);
    }
    return rule.per().stream()
        .flatMap(key -> ExportGaps.of(key).stream())
        .findFirst()
        .or(() -> rule.age().min().map(any -> ExportGaps.NO_ARRIVAL))
        .or(() -> ExportGaps.of(rule.selector().groups()));
  }

  private static List<String> caveatsOf(Rule rule) {
    var caveats = new ArrayList<String>();
    if (rule.share() != null) {
      caveats.add("judged without its share; live, a heavy sender is refused sooner");
    }
    if (!RequestType.areOnlyEvents(rule.types())) {
      caveats.add("only events are counted; live, other messages use it up too");
    }
    if (rule.limit().burst() * rule.limit().rate().intervalMillis() < 1000) {
      caveats.add("the events of one second arrive at once here; live, it refuses fewer");
    }
    ExportGaps.caveatsOf(rule.selector().groups()).forEach(caveats::add);
    return caveats;
  }

  /** With a share, all events would look like those of one sender. */
  private static Rule withoutShare(Rule rule, Duration maxDelay) {
    return new Rule(
        rule.name(),
        rule.types(),
        rule.kinds(),
        rule.age(),
        rule.selector(),
        rule.per(),
        null,
        rule.limit(),
        rule.cost(),
        rule.freeRepeats(),
        rule.action(),
        maxDelay,
        rule.onFailure(),
        rule.message());
  }
}
