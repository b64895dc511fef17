package nostr.sluice.policy.rule;

import java.util.ArrayList;
import java.util.List;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.policy.key.CounterSubject;
import nostr.sluice.policy.key.EventBodyKey;
import nostr.sluice.policy.request.AdmissionRequest;

/**
 * What one request is charged under some rules. A rule may have no charge, or several.
 *
 * @param sources one for each charge of the request, in the order of the rules
 */
public record RuleCharges(ChargeRequest request, List<Source> sources) {
  /** The rule behind a charge, and the values of its keys that name the counter. */
  public record Source(Rule rule, List<String> values) {
    /** The rule's text, link or tag if it counts by one, and otherwise its first key. */
    public CounterSubject subjectOf(AdmissionRequest request) {
      int index = 0;
      while (rule.readsEventBody() && !(rule.per().get(index) instanceof EventBodyKey)) {
        index++;
      }
      return rule.per().get(index).subjectOf(request, values.get(index));
    }
  }

  /** Those that have a charge. */
  public List<Rule> rules() {
    var rules = new ArrayList<Rule>(4);
    for (Source source : sources) {
      if (rules.isEmpty() || !rules.get(rules.size() - 1).name().equals(source.rule.name())) {
        rules.add(source.rule);
      }
    }
    return rules;
  }
}
