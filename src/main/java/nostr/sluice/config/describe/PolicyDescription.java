package nostr.sluice.config.describe;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import nostr.sluice.config.QueueSettings;
import nostr.sluice.config.bind.ValueParsers;
import nostr.sluice.limit.Durations;
import nostr.sluice.limit.Limit;
import nostr.sluice.limit.WordList;
import nostr.sluice.policy.Policy;
import nostr.sluice.policy.access.Permission;
import nostr.sluice.policy.client.Group;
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
      lines.add("blocks " + Group.describe(policy.access().blocked()));
    }
    for (Permission permission : policy.access().permissions()) {
      lines.add(
          "%s may %s events%s"
              .formatted(
                  permission.groups().isEmpty()
                      ? "nobody"
                      : "only " + Group.describe(permission.groups()),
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
            WordList.and(rule.types().stream().sorted().map(PolicyDescription::plural)),
            rule.kinds().describe(),
            rule.age().describe() + rule.selector().describe(),
            counters(rule),
            amount(limit.burst(), rule.cost())
                + (rule.cost() == RuleCost.TIME ? " of relay time" : ""),
            limit.rate().toString().replaceFirst("\\d+", amount(limit.rate().count(), rule.cost())),
            limit.algorithm(),
            repeats(rule) + action(rule));
  }

  /** For a queue that is on, or that measures. */
  public static String of(QueueSettings queue) {
    if (queue.mode() != QueueSettings.Mode.ON) {
      return "off, but relay time is measured";
    }
    return "reads take turns per %s, %s, and wait up to %s%s"
        .formatted(
            WordList.and(queue.per().stream().map(CounterKey::name)),
            queue.concurrency().isPresent()
                ? queue.concurrency().getAsInt() + " at a time"
                : "as fast as the relay answers",
            Durations.format(queue.maxWait()),
            queue.first().isEmpty() ? "" : "; " + Group.describe(queue.first()) + " go first");
  }

  private static String counters(Rule rule) {
    String per =
        rule.per().stream().allMatch(PerRoute.class::isInstance)
            ? "for all clients together"
            : "per " + WordList.and(rule.per().stream().map(CounterKey::describe));
    return rule.share() == null ? per : per + ", shared fairly by " + rule.share().name();
  }

  private static String repeats(Rule rule) {
    return switch (rule.freeRepeats()) {
      case 0 -> "";
      case Rule.ANY_REPEATS -> "; an author counts once";
      default -> "; an author counts once for each " + (rule.freeRepeats() + 1) + " events";
    };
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
      case FILTERS, AUTHORS -> count + " " + cost.unit();
      case TIME -> Durations.format(Duration.ofMillis(count));
      case BYTES ->
          count % (1 << 20) == 0
              ? (count >> 20) + " MiB"
              : count % 1024 == 0 ? (count >> 10) + " KiB" : count + " bytes";
    };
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
