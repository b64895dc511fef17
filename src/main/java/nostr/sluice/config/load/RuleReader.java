package nostr.sluice.config.load;

import static java.time.Duration.ofSeconds;
import static java.util.stream.Collectors.toSet;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.bind.ValueParsers;
import nostr.sluice.config.error.SpellingSuggestions;
import nostr.sluice.limit.Durations;
import nostr.sluice.limit.Limit;
import nostr.sluice.limit.OnFailure;
import nostr.sluice.nostr.KindSet;
import nostr.sluice.policy.ShadowMode;
import nostr.sluice.policy.client.BuiltInGroup;
import nostr.sluice.policy.client.Group;
import nostr.sluice.policy.client.GroupSelector;
import nostr.sluice.policy.key.CounterKey;
import nostr.sluice.policy.key.CounterKeys;
import nostr.sluice.policy.request.RequestType;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.rule.RuleAction;
import nostr.sluice.policy.rule.RuleCost;
import org.jspecify.annotations.Nullable;

/**
 * Reads a route's {@code limits}, and refuses any setting that could have no effect.
 *
 * @param onRedisFailure null without Redis
 * @param shadow unless it is off, every rule only counts, whatever its own action
 */
record RuleReader(
    GroupsByName groups, @Nullable OnFailure onRedisFailure, ShadowMode shadow, Setting defaults) {
  List<Rule> read(Setting limits) {
    if (limits.isBlank()) {
      limits.problem(
          "has no value; write [] for no limits, or leave it out for the default limits");
    }
    var names = new HashSet<String>();
    List<Rule> rules =
        (limits.isSet() ? limits : defaults)
            .items().stream().flatMap(item -> read(item.section(), names).stream()).toList();
    for (Rule rule : rules) {
      if (rule.needsAuthentication() && !hasKeylessRule(rule, rules)) {
        limits.warning(
            ("rule %s counts per pubkey, which a client escapes by not authenticating, or with a"
                    + " new key; add a rule per ip for the same type")
                .formatted(rule.name()));
      }
    }
    return rules;
  }

  /** Whether each of a rule's types also has a rule that needs no key. */
  private static boolean hasKeylessRule(Rule rule, List<Rule> rules) {
    Set<RequestType> covered =
        rules.stream()
            .filter(other -> !other.needsAuthentication() && !other.isPerAuthor())
            .filter(
                other -> other.action() != RuleAction.SHADOW || rule.action() == RuleAction.SHADOW)
            .filter(other -> !rule.kinds().without(other.kinds()).equals(rule.kinds()))
            .flatMap(other -> other.types().stream())
            .collect(toSet());
    return covered.containsAll(rule.types())
        || (covered.contains(RequestType.MESSAGE) && !rule.types().contains(RequestType.DOWNLOAD));
  }

  private Optional<Rule> read(Section rule, Set<String> names) {
    rule.get("name").require("refusals and metrics show it");
    rule.get("per").require(useOneOf(CounterKeys.ALL.stream().map(CounterKey::name)));
    String name = rule.get("name").as(text -> ValueParsers.uniqueName(text, names)).orElse("");
    Set<RequestType> types = types(rule.get("type"));
    List<CounterKey> per = rule.get("per").each(text -> per(text, types));
    if (!onlyEvents(types)) {
      KindsReader.forbid(rule, "applies only to events; use type: event");
    }
    KindSet kinds = KindsReader.read(rule);
    GroupSelector selector = selector(rule, types, per);
    RuleCost cost =
        rule.get("cost")
            .as(text -> cost(text, types))
            .orElse(types.contains(RequestType.DOWNLOAD) ? RuleCost.BYTES : RuleCost.MESSAGES);
    RuleAction action =
        rule.get("action")
            .as(text -> action(text, types))
            .orElse(types.contains(RequestType.DOWNLOAD) ? RuleAction.DELAY : RuleAction.REFUSE);
    Duration maxDelay = maxDelay(rule.get("max_delay"), action, types);
    OnFailure onFailure = onFailure(rule.get("on_failure"));
    String message = rule.get("message").text().orElse("slow down (" + name + ")");
    Limit limit = LimitReader.read(rule, cost).orElse(null);
    if (limit == null || per.isEmpty()) {
      return Optional.empty();
    }
    RuleAction applied = shadow == ShadowMode.OFF ? action : RuleAction.SHADOW;
    return Optional.of(
        new Rule(
            name, types, kinds, selector, per, limit, cost, applied, maxDelay, onFailure, message));
  }

  private static Set<RequestType> types(Setting setting) {
    setting.require(useOneOf(Stream.of(RequestType.values()).map(ValueParsers::word)));
    Set<RequestType> types =
        Set.copyOf(setting.each(text -> ValueParsers.constant(RequestType.class, text)));
    if (types.contains(RequestType.DOWNLOAD) && types.size() > 1) {
      setting.problem("mixes download with what clients send; give it a rule of its own");
    }
    return types;
  }

  private static CounterKey per(String text, Set<RequestType> types) {
    CounterKey per = ValueParsers.oneOf(CounterKeys.ALL, CounterKey::name, text);
    if (per.needs() == CounterKey.Needs.EVENT && !onlyEvents(types)) {
      throw new IllegalArgumentException("exists only for events; use type: event, or per: ip");
    }
    if (per.needs() != CounterKey.Needs.NOTHING && beforeUpgrade(types)) {
      throw new IllegalArgumentException("is not known at connect or http; use per: ip");
    }
    return per;
  }

  private GroupSelector selector(Section rule, Set<RequestType> types, List<CounterKey> per) {
    Setting only = rule.get("only");
    Setting except = rule.get("except");
    only.forbidEmptyList("matches no client; leave it out for all");
    var selector = new GroupSelector(groups.named(only), groups.named(except));
    List<Group> left =
        new ArrayList<>(selector.only().isEmpty() ? BuiltInGroup.ALL : selector.only());
    left.removeAll(selector.except());
    Setting setting = except.isSet() ? except : only;
    if (left.isEmpty() || selector.except().containsAll(BuiltInGroup.ALL)) {
      setting.problem("leaves no client for the rule to limit");
    } else if (per.stream().anyMatch(key -> key.needs() == CounterKey.Needs.AUTHENTICATION)
        && left.equals(List.of(BuiltInGroup.ANONYMOUS))) {
      setting.problem("leaves only anonymous clients, who have no pubkey; use per: ip");
    } else if (beforeUpgrade(types) && left.equals(List.of(BuiltInGroup.AUTHENTICATED))) {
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
    if (cost == RuleCost.BYTES && beforeUpgrade(types)) {
      throw new IllegalArgumentException("are not counted at connect or http");
    }
    return cost;
  }

  private static RuleAction action(String text, Set<RequestType> types) {
    RuleAction action = ValueParsers.constant(RuleAction.class, text);
    if (types.contains(RequestType.DOWNLOAD) && action == RuleAction.REFUSE) {
      throw new IllegalArgumentException(
          "does not fit a download, which is slowed and never dropped");
    }
    return action;
  }

  private static Duration maxDelay(Setting setting, RuleAction action, Set<RequestType> types) {
    if (action != RuleAction.DELAY || types.contains(RequestType.DOWNLOAD)) {
      setting.forbid("has an effect only with action: delay, and none on a download");
      return Duration.ZERO;
    }
    return setting.as(Durations::parse).orElse(ofSeconds(2));
  }

  private OnFailure onFailure(Setting setting) {
    if (onRedisFailure == null) {
      setting.forbid("has no effect without Redis; remove it, or add a redis section");
      return OnFailure.LOCAL;
    }
    return setting.asEnum(OnFailure.class).orElse(onRedisFailure);
  }

  private static String useOneOf(Stream<String> choices) {
    return "use " + SpellingSuggestions.alternatives(choices.toList());
  }

  private static boolean onlyEvents(Set<RequestType> types) {
    return types.stream().allMatch(RequestType.EVENT::equals);
  }

  private static boolean beforeUpgrade(Set<RequestType> types) {
    return types.contains(RequestType.CONNECT) || types.contains(RequestType.HTTP);
  }
}
