package nostr.sluice.proxy.session;

import java.util.List;
import nostr.sluice.metrics.QueueMetrics;
import nostr.sluice.policy.rule.Rule;

/** Reports the reads of one connection that wait for a budget, which the queue does not see. */
final class DelayedReadCounter {
  private final SessionContext context;
  private QueueMetrics reportedTo;
  private int reported;
  private int uncounted;

  DelayedReadCounter(SessionContext context) {
    this.context = context;
    this.reportedTo = context.route().metrics().queue();
  }

  void onQueued() {
    uncounted++;
  }

  /**
   * Reports how many reads wait, and which time rules delay them. Each read is one hit of those
   * rules.
   */
  void update(int waiting, List<Rule> rules) {
    uncounted = Math.min(uncounted, waiting);
    for (; uncounted > 0 && !rules.isEmpty(); uncounted--) {
      rules.forEach(context.route().listener()::onDelay);
    }
    int delayed = rules.isEmpty() ? 0 : waiting;
    if (delayed != reported) {
      reportedTo.addOverBudget(-reported);
      reportedTo = context.route().metrics().queue();
      reportedTo.addOverBudget(delayed);
      reported = delayed;
    }
  }
}
