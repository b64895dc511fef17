package nostr.sluice.policy.headroom;

import java.util.List;
import java.util.Set;
import nostr.sluice.limit.Limit;
import nostr.sluice.nostr.KindSet;
import nostr.sluice.policy.key.CounterKey;
import nostr.sluice.policy.request.RequestType;
import nostr.sluice.policy.rule.AgeRange;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.rule.RuleCost;
import org.jspecify.annotations.Nullable;

/**
 * What a rule counts and how, as values that are equal from one load of the config to the next. The
 * action is left out, so a shadow rule keeps its figures when it is enforced.
 */
record DemandKey(
    String route,
    String name,
    Set<RequestType> types,
    KindSet kinds,
    AgeRange age,
    String groups,
    List<String> per,
    @Nullable String share,
    Limit limit,
    RuleCost cost,
    int freeRepeats) {
  static DemandKey of(String route, Rule rule) {
    return new DemandKey(
        route,
        rule.name(),
        rule.types(),
        rule.kinds(),
        rule.age(),
        rule.selector().describe(),
        rule.per().stream().map(CounterKey::describe).toList(),
        rule.share() == null ? null : rule.share().name(),
        rule.limit(),
        rule.cost(),
        rule.freeRepeats());
  }
}
