package nostr.sluice.testing;

import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Notices that a sender is blocked. A blocked write gives no signal, so this is a wait for a fixed
 * time: a sender counts as blocked once it has made no progress for half a second.
 */
public final class Backpressure {
  private static final Duration NO_PROGRESS = Duration.ofMillis(500);

  private Backpressure() {}

  /** Returns the progress at which it stopped. Runs the check before each look. */
  public static long awaitStall(AtomicLong progress, Runnable check) {
    var before = new AtomicLong();
    await()
        .pollInSameThread()
        .pollInterval(NO_PROGRESS)
        .atMost(Duration.ofMinutes(2))
        .until(
            () -> {
              check.run();
              return progress.get() > 0 && before.getAndSet(progress.get()) == progress.get();
            });
    return progress.get();
  }
}
