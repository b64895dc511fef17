package nostr.sluice.config.load;

import static nostr.sluice.config.bind.ValueTypes.BOOLEAN;
import static nostr.sluice.config.bind.ValueTypes.DURATION;
import static nostr.sluice.config.bind.ValueTypes.TEXT;
import static nostr.sluice.config.bind.ValueTypes.choice;
import static nostr.sluice.config.bind.ValueTypes.number;

import java.time.Duration;
import nostr.sluice.config.definition.Definition;
import nostr.sluice.config.definition.SectionDefinition;
import nostr.sluice.limit.OnFailure;
import nostr.sluice.policy.request.RequestType;
import nostr.sluice.policy.rule.RuleAction;
import nostr.sluice.policy.rule.RuleCost;

/**
 * The settings of one entry in {@code limits}. An entry that changes a preset's rule needs only its
 * name, so the readers, and not the schema, require the others.
 */
final class RuleDefinitions {
  static final SectionDefinition SECTION =
      new SectionDefinition()
          .including(CounterKeyReader.SECTION)
          .including(LimitReader.SECTION)
          .including(KindsReader.SECTION)
          .including(GroupsByName.SELECTOR);

  static final Definition<String> NAME =
      SECTION.required(
          "name",
          TEXT,
          "refusals and metrics show it",
          "Shows in refusals and metrics. The name of a preset's rule changes that rule, and then nothing else is required.");
  static final Definition<Boolean> ENABLED =
      SECTION.withDefault("enabled", BOOLEAN, "true", "false switches the rule off.");
  static final Definition<RequestType> TYPE =
      SECTION.optional(
          "type",
          choice(RequestType.class).list(),
          "What the rule counts. message is any message, and neg is NEG-OPEN. Required.");
  static final Definition<Duration> MIN_AGE =
      SECTION.optional(
          "min_age", DURATION, "Only the events that are at least this old, by created_at.");
  static final Definition<Duration> MAX_AGE =
      SECTION.optional(
          "max_age", DURATION, "Only the events that are newer than this, by created_at.");
  static final Definition<RuleCost> COST =
      SECTION.withDefault(
          "cost",
          choice(RuleCost.class),
          "messages",
          "What the rate counts. A download counts bytes.");
  static final Definition<Integer> REPEATS =
      SECTION.optional(
          "repeats",
          number(1, 1_000_000),
          "With cost: authors, the free events after each one that a key pays for. Default: any number.");
  static final Definition<RuleAction> ACTION =
      SECTION.withDefault(
          "action",
          choice(RuleAction.class),
          "refuse",
          "What happens over the limit. shadow only counts. A download is delayed.");
  static final Definition<Duration> MAX_DELAY =
      SECTION.withDefault(
          "max_delay",
          DURATION,
          "2s",
          "The longest that action: delay holds a message. With cost: time, the default is 1min.");
  static final Definition<String> MESSAGE =
      SECTION.optional(
          "message",
          TEXT,
          "What a refused client is told. Default: slow down, and the rule's name.");
  static final Definition<OnFailure> ON_FAILURE =
      SECTION.optional(
          "on_failure",
          choice(OnFailure.class),
          "What this rule does while Redis is down. Default: that of the redis section.");

  private RuleDefinitions() {}
}
