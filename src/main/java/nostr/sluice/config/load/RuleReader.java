package nostr.sluice.config.load;

import static java.time.Duration.ofMinutes;
import static nostr.sluice.config.load.GroupsByName.EXCEPT;
import static nostr.sluice.config.load.GroupsByName.ONLY;
import static nostr.sluice.config.load.RuleDefinitions.ACTION;
import static nostr.sluice.config.load.RuleDefinitions.COST;
import static nostr.sluice.config.load.RuleDefinitions.MAX_AGE;
import static nostr.sluice.config.load.RuleDefinitions.MAX_DELAY;
import static nostr.sluice.config.load.RuleDefinitions.MESSAGE;
import static nostr.sluice.config.load.RuleDefinitions.MIN_AGE;
import static nostr.sluice.config.load.RuleDefinitions.ON_FAILURE;
import static nostr.sluice.config.load.RuleDefinitions.REPEATS;
import static nostr.sluice.config.load.RuleDefinitions.TYPE;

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

  private static final Set<RequestType> READS =
      Set.of(RequestType.REQ, RequestType.COUNT, RequestType.NEG);

  Optional<Rule> read(String name, Section rule) {
    Set<RequestType> types = types(rule.get(TYPE));
    List<CounterKey> per = CounterKeyReader.per(rule, types);
    SingleValueKey share = CounterKeyReader.share(rule, per, types).orElse(null);
    if (!RequestType.areOnlyEvents(types)) {
      KindsReader.forbid(rule, "applies only to events; use type: event");
    }
    KindSet kinds = KindsReader.read(rule);
    AgeRange age = age(rule, types);
    GroupSelector selector = selector(rule, types, per);
    RuleCost cost =
        rule.get(COST)
            .as(text -> cost(text, types))
            .orElse(types.contains(RequestType.DOWNLOAD) ? RuleCost.BYTES : COST.parsedDefault());
    if (cost == RuleCost.TIME && !READS.containsAll(types)) {
      rule.get(COST).problem("time is measured only for reads; use type: [req, count, neg]");
    }
    RuleAction action =
        rule.get(ACTION)
            .as(text -> action(text, types))
            .orElse(
                types.contains(RequestType.DOWNLOAD) ? RuleAction.DELAY : ACTION.parsedDefault());
    Duration maxDelay = maxDelay(rule.get(MAX_DELAY), action, types, cost);
    OnFailure onFailure = onFailure(rule);
    String message = rule.find(MESSAGE).orElse("slow down (" + name + ")");
    Limit limit = LimitReader.read(rule, cost).orElse(null);
    if (limit instanceof SlidingWindow) {
      rule.get(CounterKeyReader.SHARE)
          .forbid("needs algorithm: ewma, since a sliding_window frees its room all at once");
      if (cost == RuleCost.AUTHORS) {
        rule.get(COST).problem("authors needs algorithm: ewma");
      }
    }
    int freeRepeats = freeRepeats(rule, cost);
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
    Set<RequestType> types = Set.copyOf(setting.each(TYPE::parse));
    if (types.contains(RequestType.DOWNLOAD) && types.size() > 1) {
      setting.problem("mixes download with what clients send; give it a rule of its own");
    }
    return types;
  }

  private static AgeRange age(Section rule, Set<RequestType> types) {
    Setting min = rule.get(MIN_AGE);
    Setting max = rule.get(MAX_AGE);
    if (!RequestType.areOnlyEvents(types)) {
      Stream.of(min, max).forEach(age -> age.forbid("applies only to events; use type: event"));
    }
    var age = new AgeRange(rule.find(MIN_AGE), rule.find(MAX_AGE));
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
    Setting setting = rule.get(rule.get(EXCEPT).isSet() ? EXCEPT : ONLY);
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
    RuleCost cost = COST.parse(text);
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

  private static int freeRepeats(Section rule, RuleCost cost) {
    if (cost != RuleCost.AUTHORS) {
      rule.get(REPEATS).forbid("has an effect only with cost: authors");
      return 0;
    }
    return rule.find(REPEATS).orElse(Rule.ANY_REPEATS);
  }

  private static RuleAction action(String text, Set<RequestType> types) {
    RuleAction action = ACTION.parse(text);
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
        .as(MAX_DELAY::parse)
        .orElse(cost == RuleCost.TIME ? MAX_DELAY_FOR_TIME : MAX_DELAY.parsedDefault());
  }

  private OnFailure onFailure(Section rule) {
    if (onRedisFailure == null) {
      rule.get(ON_FAILURE).forbid("has no effect without Redis; remove it, or add a redis section");
      return OnFailure.LOCAL;
    }
    return rule.find(ON_FAILURE).orElse(onRedisFailure);
  }
}
