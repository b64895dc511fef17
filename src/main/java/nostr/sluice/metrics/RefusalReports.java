package nostr.sluice.metrics;

import java.time.InstantSource;
import nostr.sluice.config.Config;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.verdict.Verdict;
import nostr.sluice.refusals.RecentActivity;
import nostr.sluice.refusals.RefusalLog;

/** Passes each refusal to the log, the most refused and the look-up. All routes share it. */
public record RefusalReports(
    LogDigest digest, MostRefused mostRefused, RefusalLog log, RecentActivity recent) {
  RefusalReports(InstantSource clock) {
    this(new LogDigest(), new MostRefused(clock), new RefusalLog(), new RecentActivity(clock));
  }

  /** Applies the settings of a start or a reload. */
  public void configure(Config config) {
    log.setEnabled(config.log().refusals());
    recent.setEnabled(config.admin().recentRefusals());
  }

  void record(String route, AdmissionRequest request, Verdict verdict) {
    recent.record(route, request, verdict);
    if (verdict instanceof Verdict.Refusal refusal) {
      VerdictLabel outcome = VerdictLabel.of(verdict);
      String cause = outcome == VerdictLabel.LIMITED ? refusal.rule() : outcome.word();
      digest.refused(route, cause, request.client());
      log.refused(route, request, refusal);
    }
    if (verdict instanceof Verdict.Limited limited) {
      recordSubject(route, limited, request.client(), false);
    }
  }

  void recordSubject(String route, Verdict.Limited limited, Client client, boolean shadow) {
    mostRefused.add(
        new MostRefused.Key(limited.subject(), route, limited.rule(), shadow), client.ip());
  }
}
