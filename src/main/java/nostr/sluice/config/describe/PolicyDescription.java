package nostr.sluice.config.describe;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import nostr.sluice.config.bind.ValueParsers;
import nostr.sluice.limit.Durations;
import nostr.sluice.limit.Limit;
import nostr.sluice.policy.Policy;
import nostr.sluice.policy.access.Permission;
import nostr.sluice.policy.client.ConfiguredGroup;
import nostr.sluice.policy.client.Group;
import nostr.sluice.policy.client.GroupSelector;
import nostr.sluice.policy.key.CounterKey;
import nostr.sluice.policy.key.PerRoute;
import nostr.sluice.policy.request.RequestType;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.rule.RuleCost;

/** Describes a route's policy in sentences. */
public final class PolicyDescription {
  private PolicyDescription() {}

  /** All but the rules, a line each. */
  public static List<String> checks(Policy policy) {
    var lines = new ArrayList<String>();
    if (!policy.access().blocked().isEmpty()) {
      lines.add("blocks " + names(policy.access().blocked()));
    }
    for (Permission permission : policy.access().permissions()) {
      lines.add(
          "%s may %s events%s"
              .formatted(
                  permission.groups().isEmpty() ? "nobody" : "only " + names(permission.groups()),
                  ValueParsers.word(permission.right()),
                  permission.kinds().describe()));
    }
    policy.caps().all().forEach(cap -> cap.describe().lines().forEach(lines::add));
    if (policy.isDryRun() && !policy.caps().all().isEmpty()) {
      lines.add("the caps only count, and refuse or change nothing (shadow: all)");
    }
    return lines;
  }

  public static String of(Rule rule) {
    Limit limit = rule.limit();
    return "%s%s%s, %s: a burst of %s, then %s sustained (%s)%s"
        .formatted(
            joinWithAnd(rule.types().stream().sorted().map(PolicyDescription::plural)),
            rule.kinds().describe(),
            selector(rule.selector()),
            rule.per().stream().allMatch(PerRoute.class::isInstance)
                ? "for all clients together"
                : "per " + joinWithAnd(rule.per().stream().map(CounterKey::name)),
            amount(limit.burst(), rule.cost()),
            limit.rate().toString().replaceFirst("\\d+", amount(limit.rate().count(), rule.cost())),
            limit.algorithm(),
            action(rule));
  }

  private static String action(Rule rule) {
    return switch (rule.action()) {
      case REFUSE -> "";
      case SHADOW -> "; it only counts (shadow)";
      case DELAY ->
          rule.maxDelay().isZero()
              ? "; more is slowed"
              : "; more waits up to " + Durations.format(rule.maxDelay());
    };
  }

  private static String amount(long count, RuleCost cost) {
    return switch (cost) {
      case MESSAGES -> Long.toString(count);
      case FILTERS -> count + " filters";
      case BYTES ->
          count % (1 << 20) == 0
              ? (count >> 20) + " MiB"
              : count % 1024 == 0 ? (count >> 10) + " KiB" : count + " bytes";
    };
  }

  private static String selector(GroupSelector selector) {
    return (selector.only().isEmpty() ? "" : ", only for " + names(selector.only()))
        + (selector.except().isEmpty() ? "" : ", not for " + names(selector.except()));
  }

  private static String names(List<Group> groups) {
    return joinWithAnd(
        groups.stream()
            .map(group -> group.name() + (group instanceof ConfiguredGroup ? "" : " clients")));
  }

  private static String joinWithAnd(Stream<String> words) {
    return words.collect(joining(", ")).replaceFirst(", (?=[^,]*$)", " and ");
  }

  private static String plural(RequestType type) {
    return switch (type) {
      case CONNECT -> "new connections";
      case HTTP -> "HTTP requests";
      case MESSAGE -> "all messages";
      case EVENT -> "events";
      case NEG -> "NEG-OPENs";
      case DOWNLOAD -> "downloads";
      case REQ, COUNT, AUTH -> type.name() + "s";
    };
  }
}
