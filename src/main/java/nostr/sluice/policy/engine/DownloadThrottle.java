package nostr.sluice.policy.engine;

import static java.time.Duration.ofSeconds;

import io.vertx.core.Future;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import nostr.sluice.policy.PolicySource;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.request.RequestType;
import nostr.sluice.policy.rule.Rule;
import nostr.sluice.policy.rule.RuleAction;
import nostr.sluice.policy.verdict.Verdict;

/**
 * Applies the {@code download} rules to what the relay sends one client. The bytes are charged in
 * batches, after they were sent. While too many are not charged yet, the relay should not be read.
 */
public final class DownloadThrottle {
  private static final long MAX_BATCH_BYTES = 256 * 1024;

  private final RateLimiter limiter;
  private final EngineClock clock;
  private final PolicySource source;
  private final Client client;
  private final Runnable wake;
  private final Map<String, Uncharged> byRule = new HashMap<>(0);
  private boolean ended;

  DownloadThrottle(
      RateLimiter limiter, EngineClock clock, PolicySource source, Client client, Runnable wake) {
    this.limiter = limiter;
    this.clock = clock;
    this.source = source;
    this.client = client;
    this.wake = wake;
  }

  public void add(long bytes) {
    if (bytes > 0 && source.policy().rules().covers(RequestType.DOWNLOAD)) {
      Evaluation download = download(0);
      List<Rule> rules = download.allRules().toList();
      limiter.measureCost(download, rules, bytes);
      rules.forEach(rule -> byRule.computeIfAbsent(rule.name(), Uncharged::new).add(bytes));
    }
  }

  public boolean mustPause() {
    return !byRule.isEmpty() && byRule.values().stream().anyMatch(uncharged -> uncharged.tooMuch);
  }

  /** Charges the rest if it fits, so that many short connections add up as one long one does. */
  public void end() {
    ended = true;
    byRule.values().forEach(uncharged -> uncharged.add(0));
  }

  private Evaluation download(long bytes) {
    return new Evaluation(
        source, AdmissionRequest.of(client, RequestType.DOWNLOAD, bytes), clock.instant());
  }

  /** The bytes that were sent, and are not charged to one rule yet. */
  private final class Uncharged {
    private final String ruleName;
    private long bytes;
    private boolean charging;
    private boolean tooMuch;

    Uncharged(String ruleName) {
      this.ruleName = ruleName;
    }

    /** The rule is looked up each time, since a reload or an AUTH may have changed or lifted it. */
    void add(long more) {
      Rule rule =
          download(0)
              .allRules()
              .filter(each -> each.name().equals(ruleName))
              .findFirst()
              .orElse(null);
      if (rule == null) {
        bytes = 0;
        tooMuch = false;
        return;
      }
      bytes += more;
      long batch =
          Math.max(
              1,
              Math.min(MAX_BATCH_BYTES, rule.limit().burst() / Rule.DOWNLOAD_BATCHES_IN_A_BURST));
      while (!charging && bytes >= (ended ? 1 : batch)) {
        charging = true;
        Evaluation next = download(Math.min(bytes, batch));
        Future<Void> charged =
            limiter
                .charge(next, List.of(rule))
                .compose(verdict -> onVerdict(rule, next.request(), verdict));
        if (charged.isComplete()) {
          charging = false;
        } else {
          charged.onComplete(done -> resume());
        }
      }
      tooMuch = rule.action() != RuleAction.SHADOW && bytes >= 2 * batch;
    }

    private void resume() {
      charging = false;
      add(0);
      wake.run();
    }

    /** Succeeds when the next batch may be tried. */
    private Future<Void> onVerdict(Rule rule, AdmissionRequest batch, Verdict verdict) {
      if (rule.action() == RuleAction.SHADOW) {
        source.listener().onShadowCount(rule, batch, verdict);
      } else if (verdict instanceof Verdict.Refusal && !ended) {
        source.listener().onDelay(rule);
        return clock.sleep(waitAfter(verdict));
      }
      bytes = verdict instanceof Verdict.Refusal && ended ? 0 : bytes - batch.bytes();
      return Future.succeededFuture();
    }

    /** No longer than a second, so that a reload takes effect. */
    private static Duration waitAfter(Verdict refusal) {
      return refusal instanceof Verdict.Limited limited && limited.retryIn().toSeconds() < 1
          ? limited.retryIn()
          : ofSeconds(1);
    }
  }
}
