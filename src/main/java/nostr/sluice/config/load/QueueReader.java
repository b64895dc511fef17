package nostr.sluice.config.load;

import static java.time.Duration.ofMinutes;

import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;
import nostr.sluice.config.QueueSettings;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.limit.Durations;
import nostr.sluice.policy.Policy;
import nostr.sluice.policy.ShadowMode;
import nostr.sluice.policy.key.CounterKey;
import nostr.sluice.policy.key.SingleValueKey;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.rule.RuleAction;

/** Reads a route's {@code queue}: a section, or a plain true or false. */
record QueueReader(GroupsByName groups) {
  private static final Duration MAX_WAIT = ofMinutes(1);
  private static final int MAX_CONCURRENCY = 100_000;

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
          mode(setting.asBoolean().orElse(byDefault), policy),
          MAX_WAIT,
          OptionalInt.empty(),
          List.of(per("ip")),
          List.of());
    }
    Section queue = setting.section();
    List<SingleValueKey> per = queue.get("per").each(QueueReader::per);
    return new QueueSettings(
        mode(true, policy),
        queue.get("max_wait").as(Durations::parse).orElse(MAX_WAIT),
        queue
            .get("concurrency")
            .asInt(1, MAX_CONCURRENCY)
            .map(OptionalInt::of)
            .orElse(OptionalInt.empty()),
        per.isEmpty() ? List.of(per("ip")) : per,
        groups.named(queue.get("first")));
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
