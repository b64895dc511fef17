package nostr.sluice.limit;

import java.time.Duration;

/** Lets a recurring warning into the log at most every 30 seconds. It serves one thread. */
public final class WarningThrottle {
  private static final long INTERVAL_NANOS = Duration.ofSeconds(30).toNanos();

  private long next = System.nanoTime();

  /** Whether the warning may be logged now. If so, the next one must wait. */
  public boolean tryAcquire() {
    long now = System.nanoTime();
    if (now - next < 0) {
      return false;
    }
    next = now + INTERVAL_NANOS;
    return true;
  }
}
