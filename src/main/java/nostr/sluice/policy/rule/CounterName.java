package nostr.sluice.policy.rule;

import java.util.List;
import nostr.sluice.nostr.Hex;
import nostr.sluice.policy.key.FingerprintSecret;
import nostr.sluice.policy.key.SingleValueKey;

/**
 * The names of a rule's counters and markers. They are a stored format; see {@code docs/redis.md}.
 */
public final class CounterName {
  /** Ends the name of the counter that an author's old and replayed events are charged to. */
  public static final String REPLAYS = ":replays";

  /**
   * The subject of all counters that count once. One event has many of them, and in a cluster each
   * further subject would be another round trip.
   */
  private static final String EVENTS = ":{events}";

  private CounterName() {}

  /** The values are those of the rule's keys, in their order. */
  public static String of(String route, Rule rule, List<String> values, FingerprintSecret secret) {
    var name = new StringBuilder(96).append(route).append(':').append(rule.name());
    name.append(':').append(rule.limit().algorithm()).append(rule.countsOnce() ? EVENTS : "");
    for (int i = 0; i < values.size(); i++) {
      boolean isSubject = i == 0 && !rule.countsOnce();
      name.append(isSubject ? ":{" : ":").append(rule.per().get(i).stored(values.get(i), secret));
      name.append(isSubject ? "}" : "");
    }
    if (rule.cost() != RuleCost.MESSAGES) {
      name.append(':').append(rule.cost().unit());
    }
    return name.toString();
  }

  /** What one sender has spent of a counter. */
  public static String ofShare(
      String counter, SingleValueKey share, String sender, FingerprintSecret secret) {
    return counter + ":share:" + share.stored(sender, secret);
  }

  /** Marks an event that has been admitted, so that it is a replay the next time. */
  static String ofSeenEvent(String route, String pubkey, String id) {
    var name = new StringBuilder(96).append(route).append(":seen:{");
    return name.append(Hex.first128Bits(pubkey))
        .append("}:")
        .append(Hex.first128Bits(id))
        .toString();
  }

  /** Marks an event that the rules which count once have counted. */
  static String ofCountedEvent(String route, String id) {
    return route + ":seen" + EVENTS + ":" + Hex.first128Bits(id);
  }
}
