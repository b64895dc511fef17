package nostr.sluice.config.load;

import static nostr.sluice.config.bind.ValueTypes.BOOLEAN;
import static nostr.sluice.config.bind.ValueTypes.DURATION;
import static nostr.sluice.config.bind.ValueTypes.GROUP_NAMES;
import static nostr.sluice.config.bind.ValueTypes.number;

import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;
import nostr.sluice.config.QueueSettings;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.definition.Definition;
import nostr.sluice.config.definition.SectionDefinition;
import nostr.sluice.config.definition.Shape;
import nostr.sluice.config.definition.ValueType;
import nostr.sluice.policy.Policy;
import nostr.sluice.policy.ShadowMode;
import nostr.sluice.policy.key.CounterKey;
import nostr.sluice.policy.key.CounterKeys;
import nostr.sluice.policy.key.SingleValueKey;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.rule.RuleAction;

/** Reads a route's {@code queue}: a section, or a plain true or false. */
record QueueReader(GroupsByName groups) {
  private static final Shape CLIENT_KEYS =
      new Shape.Words(
          CounterKeys.ALL.stream()
              .filter(key -> key.needs() != CounterKey.Needs.EVENT)
              .map(CounterKey::name)
              .toList());

  static final SectionDefinition SECTION = new SectionDefinition();
  private static final Definition<Duration> MAX_WAIT =
      SECTION.withDefault("max_wait", DURATION, "1min", "How long a read may wait for its turn.");
  private static final Definition<Integer> CONCURRENCY =
      SECTION.optional(
          "concurrency",
          number(1, 100_000),
          "A fixed number of reads at the relay. Default: Sluice finds the relay's capacity.");
  private static final Definition<SingleValueKey> PER =
      SECTION.withDefault(
          "per", ValueType.of(CLIENT_KEYS, QueueReader::per).list(), "ip", "Who shares one turn.");
  private static final Definition<String> FIRST =
      SECTION.optional("first", GROUP_NAMES, "The groups whose reads go before all others.");

  /**
   * Left out, it is on with presets, and with a rule that enforces {@code cost: time}. Such a rule
   * charges afterwards, so without the queue a burst of any size would pass it.
   */
  QueueSettings read(Setting setting, Policy policy, boolean hasPresets) {
    List<Rule> timeRules = policy.rules().timeRules();
    boolean byDefault =
        hasPresets || timeRules.stream().anyMatch(rule -> rule.action() != RuleAction.SHADOW);
    if (!setting.isSection()) {
      return new QueueSettings(
          mode(setting.as(BOOLEAN.parser()).orElse(byDefault), policy),
          MAX_WAIT.parsedDefault(),
          OptionalInt.empty(),
          List.of(PER.parsedDefault()),
          List.of());
    }
    Section queue = setting.section();
    List<SingleValueKey> per = queue.values(PER);
    return new QueueSettings(
        mode(true, policy),
        queue.value(MAX_WAIT),
        queue.find(CONCURRENCY).map(OptionalInt::of).orElse(OptionalInt.empty()),
        per.isEmpty() ? List.of(PER.parsedDefault()) : per,
        groups.named(queue.get(FIRST)));
  }

  private static QueueSettings.Mode mode(boolean wanted, Policy policy) {
    if (wanted && policy.shadow() == ShadowMode.OFF) {
      return QueueSettings.Mode.ON;
    }
    return wanted || !policy.rules().timeRules().isEmpty()
        ? QueueSettings.Mode.MEASURE
        : QueueSettings.Mode.OFF;
  }

  private static SingleValueKey per(String text) {
    if (CounterKeyReader.parse(text) instanceof SingleValueKey key
        && key.needs() != CounterKey.Needs.EVENT) {
      return key;
    }
    throw new IllegalArgumentException("exists only for events; use per: ip");
  }
}
