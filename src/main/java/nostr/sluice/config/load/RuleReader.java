package nostr.sluice.config.load;

import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.bind.ValueParsers;
import nostr.sluice.limit.Durations;
import nostr.sluice.limit.Limit;
import nostr.sluice.limit.OnFailure;
import nostr.sluice.limit.SlidingWindow;
import nostr.sluice.limit.WordList;
import nostr.sluice.nostr.KindSet;
import nostr.sluice.policy.ShadowMode;
import nostr.sluice.policy.client.BuiltInGroup;
import nostr.sluice.policy.client.Group;
import nostr.sluice.policy.client.GroupSelector;
import nostr.sluice.policy.key.CounterKey;
import nostr.sluice.policy.key.SingleValueKey;
import nostr.sluice.policy.request.RequestType;
import nostr.sluice.policy.rule.AgeRange;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.rule.RuleAction;
import nostr.sluice.policy.rule.RuleCost;
import org.jspecify.annotations.Nullable;

/**
 * Reads one rule, and refuses any setting that could have no effect.
 *
 * @param onRedisFailure null without Redis
 * @param shadow unless it is off, every rule only counts, whatever its own action
 */
record RuleReader(GroupsByName groups, @Nullable OnFailure onRedisFailure, ShadowMode shadow) {
  /** As long as a read may wait in the queue, since one costly read can leave a long debt. */
  private static final Duration MAX_DELAY_FOR_TIME = ofMinutes(1);

  private static final Duration MAX_DELAY = ofSeconds(2);
  private static final Set<RequestType> READS =
      Set.of(RequestType.REQ, RequestType.COUNT, RequestType.NEG);

  Optional<Rule> read(String name, Section rule) {
    Set<RequestType> types = types(rule.get("type"));
    List<CounterKey> per = CounterKeyReader.per(rule, types);
    SingleValueKey share = CounterKeyReader.share(rule.get("share"), per, types).orElse(null);
    if (!RequestType.areOnlyEvents(types)) {
      KindsReader.forbid(rule, "applies only to events; use type: event");
    }
    KindSet kinds = KindsReader.read(rule);
    AgeRange age = age(rule, types);
    GroupSelector selector = selector(rule, types, per);
    RuleCost cost =
        rule.get("cost")
            .as(text -> cost(text, types))
            .orElse(types.contains(RequestType.DOWNLOAD) ? RuleCost.BYTES : RuleCost.MESSAGES);
    if (cost == RuleCost.TIME && !READS.containsAll(types)) {
      rule.get("cost").problem("time is measured only for reads; use type: [req, count, neg]");
    }
    RuleAction action =
        rule.get("action")
            .as(text -> action(text, types))
            .orElse(types.contains(RequestType.DOWNLOAD) ? RuleAction.DELAY : RuleAction.REFUSE);
    Duration maxDelay = maxDelay(rule.get("max_delay"), action, types, cost);
    OnFailure onFailure = onFailure(rule.get("on_failure"));
    String message = rule.get("message").text().orElse("slow down (" + name + ")");
    Limit limit = LimitReader.read(rule, cost).orElse(null);
    if (limit instanceof SlidingWindow) {
      rule.get("share")
          .forbid("needs algorithm: ewma, since a sliding_window frees its room all at once");
      if (cost == RuleCost.AUTHORS) {
        rule.get("cost").problem("authors needs algorithm: ewma");
      }
    }
    int freeRepeats = freeRepeats(rule.get("repeats"), cost);
    if (limit == null || per.isEmpty()) {
      return Optional.empty();
    }
    RuleAction applied = shadow == ShadowMode.OFF ? action : RuleAction.SHADOW;
    return Optional.of(
        new Rule(
            name,
            types,
            kinds,
            age,
            selector,
            per,
            share,
            limit,
            cost,
            freeRepeats,
            applied,
            maxDelay,
            onFailure,
            message));
  }

  private static Set<RequestType> types(Setting setting) {
    setting.require("use " + WordList.or(Stream.of(RequestType.values()).map(ValueParsers::word)));
    Set<RequestType> types =
        Set.copyOf(setting.each(text -> ValueParsers.constant(RequestType.class, text)));
    if (types.contains(RequestType.DOWNLOAD) && types.size() > 1) {
      setting.problem("mixes download with what clients send; give it a rule of its own");
    }
    return types;
  }

  private static AgeRange age(Section rule, Set<RequestType> types) {
    Setting min = rule.get("min_age");
    Setting max = rule.get("max_age");
    if (!RequestType.areOnlyEvents(types)) {
      Stream.of(min, max).forEach(age -> age.forbid("applies only to events; use type: event"));
    }
    var age = new AgeRange(min.as(Durations::parse), max.as(Durations::parse));
    if (age.min().isPresent()
        && age.max().filter(most -> most.compareTo(age.min().get()) <= 0).isPresent()) {
      min.problem("is not below max_age, so the rule matches no event");
    }
    return age;
  }

  private GroupSelector selector(Section rule, Set<RequestType> types, List<CounterKey> per) {
    GroupSelector selector =
        groups.selector(
            rule, types.contains(RequestType.EVENT) || types.contains(RequestType.MESSAGE));
    List<Group> left =
        new ArrayList<>(selector.only().isEmpty() ? BuiltInGroup.ALL : selector.only());
    left.removeAll(selector.except());
    Setting setting = rule.get(rule.get("except").isSet() ? "except" : "only");
    if (left.isEmpty() || selector.except().containsAll(BuiltInGroup.ALL)) {
      setting.problem("leaves no client for the rule to limit");
    } else if (per.stream().anyMatch(key -> key.needs() == CounterKey.Needs.AUTHENTICATION)
        && left.equals(List.of(BuiltInGroup.ANONYMOUS))) {
      setting.problem("leaves only anonymous clients, who have no pubkey; use per: ip");
    } else if (RequestType.anyIsBeforeUpgrade(types)
        && left.equals(List.of(BuiltInGroup.AUTHENTICATED))) {
      setting.problem("leaves only authenticated clients, and none is at connect or http");
    }
    return selector;
  }

  private static RuleCost cost(String text, Set<RequestType> types) {
    RuleCost cost = ValueParsers.constant(RuleCost.class, text);
    if (types.contains(RequestType.DOWNLOAD) && cost != RuleCost.BYTES) {
      throw new IllegalArgumentException("does not fit a download, which counts bytes");
    }
    if (cost == RuleCost.FILTERS
        && Collections.disjoint(
            types, Set.of(RequestType.REQ, RequestType.COUNT, RequestType.MESSAGE))) {
      throw new IllegalArgumentException("exist only in a req or a count");
    }
    if (cost == RuleCost.BYTES && RequestType.anyIsBeforeUpgrade(types)) {
      throw new IllegalArgumentException("are not counted at connect or http");
    }
    if (cost == RuleCost.AUTHORS && !RequestType.areOnlyEvents(types)) {
      throw new IllegalArgumentException("exist only for events; use type: event");
    }
    return cost;
  }

  private static int freeRepeats(Setting setting, RuleCost cost) {
    if (cost != RuleCost.AUTHORS) {
      setting.forbid("has an effect only with cost: authors");
      return 0;
    }
    return setting.asInt(1, 1_000_000).orElse(Rule.ANY_REPEATS);
  }

  private static RuleAction action(String text, Set<RequestType> types) {
    RuleAction action = ValueParsers.constant(RuleAction.class, text);
    if (types.contains(RequestType.DOWNLOAD) && action == RuleAction.REFUSE) {
      throw new IllegalArgumentException(
          "does not fit a download, which is slowed and never dropped");
    }
    return action;
  }

  private static Duration maxDelay(
      Setting setting, RuleAction action, Set<RequestType> types, RuleCost cost) {
    if (action != RuleAction.DELAY || types.contains(RequestType.DOWNLOAD)) {
      setting.forbid("has an effect only with action: delay, and none on a download");
      return Duration.ZERO;
    }
    return setting
        .as(Durations::parse)
        .orElse(cost == RuleCost.TIME ? MAX_DELAY_FOR_TIME : MAX_DELAY);
  }

  private OnFailure onFailure(Setting setting) {
    if (onRedisFailure == null) {
      setting.forbid("has no effect without Redis; remove it, or add a redis section");
      return OnFailure.LOCAL;
    }
    return setting.asEnum(OnFailure.class).orElse(onRedisFailure);
  }
}
