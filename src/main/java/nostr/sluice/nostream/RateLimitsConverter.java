package nostr.sluice.nostream;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import nostr.sluice.limit.Durations;
import nostr.sluice.limit.Rate;
import nostr.sluice.nostr.KindSet;

/** nostream's three lists of rate limits, as rules with the same numbers. */
final class RateLimitsConverter {
  private static final String SLIDING_WINDOW = "sliding_window";

  private final NostreamSetting limits;
  private final GroupsConverter groups;
  private final NostreamSetting strategy;
  private final List<YamlWriter> rules = new ArrayList<>();

  RateLimitsConverter(NostreamSetting limits, GroupsConverter groups) {
    this.limits = limits;
    this.groups = groups;
    this.strategy = limits.at("rateLimiter.strategy");
  }

  List<YamlWriter> rules() {
    NostreamSetting exempt = limits.at("event.whitelists");
    add(
        "connection",
        "connect",
        "ip",
        groups.defineAddresses("free_connections", limits.at("connection.ipWhitelist")));
    add(
        "message",
        "message",
        "ip",
        groups.defineAddresses("free_messages", limits.at("message.ipWhitelist")));
    add(
        "event",
        "event",
        "author",
        groups.define("free_events", exempt.at("pubkeys"), exempt.at("ipAddresses")));
    if (!isSlidingWindow() && !rules.isEmpty()) {
      strategy.note(
          "rates carry over as written, but nostream's EWMA was stricter than its numbers:"
              + " it kept up about 70% of a rate, and counted refused messages too");
    }
    return rules;
  }

  private void add(String section, String type, String per, List<String> exempt) {
    List<NostreamSetting> items = limits.at(section + ".rateLimits").noteIfMissing().items();
    for (int i = 0; i < items.size(); i++) {
      NostreamSetting item = items.get(i);
      Optional<Rate> rate = rate(item);
      KindSet kinds = type.equals("event") ? KindsConverter.orAll(item.at("kinds")) : KindSet.ALL;
      if (rate.isEmpty()) {
        item.skip("it needs a rate of 1 or more, and a period in ms");
      } else if (kinds.equals(KindSet.NONE)) {
        item.skip("it matches no kind");
      } else {
        var rule = new YamlWriter().put("name", section + "s-" + (i + 1)).put("type", type);
        rule.put("kinds", KindsConverter.format(kinds))
            .put("per", per)
            .put("rate", rate.get().toString());
        if (isSlidingWindow()) {
          rule.put("algorithm", SLIDING_WINDOW);
        }
        rules.add(rule.put("except", exempt));
      }
    }
  }

  private static Optional<Rate> rate(NostreamSetting item) {
    Optional<Long> count = item.at("rate").positive(CapsConverter.MAX_COUNT);
    Optional<Long> millis = item.at("period").positive(Durations.MAX.toMillis());
    return count.flatMap(n -> millis.map(period -> new Rate(n, Duration.ofMillis(period))));
  }

  private boolean isSlidingWindow() {
    return strategy
        .as(RateLimitsConverter::parseStrategy)
        .filter(SLIDING_WINDOW::equals)
        .isPresent();
  }

  private static String parseStrategy(String strategy) {
    if (!strategy.equals("ewma") && !strategy.equals(SLIDING_WINDOW)) {
      throw new IllegalArgumentException(
          "it is neither ewma nor sliding_window, so nostream used ewma");
    }
    return strategy;
  }
}
