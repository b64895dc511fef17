package nostr.sluice.proxy.session;

import nostr.sluice.policy.verdict.Verdict;

/** Slows the reading of a client whose messages are refused. It changes no verdict. */
final class FloodPacer {
  private static final int MAX_WINDOW = 64;
  private static final int REFUSALS_BEFORE_PAUSE = 64;

  private final PausedClientQueue pausedClients;
  private int window = MAX_WINDOW;
  private long refusals;

  FloodPacer(PausedClientQueue pausedClients) {
    this.pausedClients = pausedClients;
  }

  void record(Verdict verdict) {
    if (verdict instanceof Verdict.Refusal) {
      refusals++;
      window = 1;
    } else {
      window = Math.min(MAX_WINDOW, window + 1);
    }
  }

  /**
   * How many messages may await their verdicts at once. When a flooding client's wait ends, each of
   * them costs a signature check and a call to Redis, though only the first will be admitted.
   */
  int window() {
    return window;
  }

  boolean mustPause() {
    return refusals >= REFUSALS_BEFORE_PAUSE;
  }

  void pause(Runnable resume) {
    refusals = 0;
    pausedClients.add(resume);
  }
}
