package nostr.sluice.policy.rule;

import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.request.RequestType;
import org.jspecify.annotations.Nullable;

/** The rules of one route, indexed by the type of request. */
public final class RuleSet {
  private final List<Rule> all;
  private final List<Rule> timeRules;

  private final Map<RequestType, List<Rule>> enforced = new EnumMap<>(RequestType.class);
  private final Map<RequestType, List<Rule>> shadowed = new EnumMap<>(RequestType.class);

  public RuleSet(List<Rule> rules) {
    this.all = rules;
    this.timeRules = rules.stream().filter(rule -> rule.cost() == RuleCost.TIME).toList();

    for (Rule rule : rules) {
      for (RequestType type : RequestType.values()) {
        if (rule.covers(type)) {
          (rule.action() == RuleAction.SHADOW ? shadowed : enforced)
              .computeIfAbsent(type, absent -> new ArrayList<>())
              .add(rule);
        }
      }
    }
  }

  public List<Rule> all() {
    return all;
  }

  public List<Rule> timeRules() {
    return timeRules;
  }

  public boolean covers(RequestType type) {
    return enforced.containsKey(type) || shadowed.containsKey(type);
  }

  public List<Rule> enforcedOn(AdmissionRequest request, Instant now) {
    return matching(enforced.get(request.type()), request, now);
  }

  public List<Rule> shadowedOn(AdmissionRequest request, Instant now) {
    return matching(shadowed.get(request.type()), request, now);
  }

  private static List<Rule> matching(
      @Nullable List<Rule> ofType, AdmissionRequest request, Instant now) {
    if (ofType == null) {
      return List.of();
    }
    var matching = new ArrayList<Rule>(4);
    for (Rule rule : ofType) {
      if (rule.matches(request, now)) {
        matching.add(rule);
      }
    }
    return matching;
  }
}
