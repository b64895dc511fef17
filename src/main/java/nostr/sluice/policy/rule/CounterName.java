package nostr.sluice.policy.rule;

import java.util.function.Function;
import nostr.sluice.policy.key.CounterKey;

/** The names of a rule's counters. They are a stored format; see {@code docs/redis.md}. */
public final class CounterName {
  /** Ends the name of the counter that an author's old and replayed events are charged to. */
  public static final String REPLAYS = ":replays";

  private CounterName() {}

  public static String of(String route, Rule rule, Function<CounterKey, String> valueOf) {
    var name = new StringBuilder(96).append(route).append(':').append(rule.name());
    name.append(':').append(rule.limit().algorithm());
    for (int i = 0; i < rule.per().size(); i++) {
      CounterKey key = rule.per().get(i);
      name.append(i == 0 ? ":{" : ":").append(key.stored(valueOf.apply(key)));
      name.append(i == 0 ? "}" : "");
    }
    if (rule.cost() != RuleCost.MESSAGES) {
      name.append(':').append(rule.cost().unit());
    }
    return name.toString();
  }
}
