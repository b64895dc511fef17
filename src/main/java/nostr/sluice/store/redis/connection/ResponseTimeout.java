package nostr.sluice.store.redis.connection;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/**
 * The timeout of one connection. It measures how long Redis has said nothing while it owed an
 * answer, and not how long a call has waited behind others: a flood must not look like an outage.
 *
 * <p>Nor must a stall of our own, such as a garbage collection. So the timeout runs in two halves,
 * and the second starts only when the event loop has got round to noticing the end of the first.
 */
final class ResponseTimeout {
  private final Vertx vertx;
  private final long halfMillis;
  private final BooleanSupplier owed;
  private final Runnable onTimeout;
  private long since;
  private boolean watching;

  ResponseTimeout(Vertx vertx, Duration timeout, BooleanSupplier owed, Runnable onTimeout) {
    this.vertx = vertx;
    this.halfMillis = (timeout.toMillis() + 1) / 2;
    this.owed = owed;
    this.onTimeout = onTimeout;
  }

  /** Redis has just answered, or has just been asked while it owed nothing. */
  void restart() {
    since = System.nanoTime();
    if (!watching) {
      watching = true;
      vertx.setTimer(halfMillis, timer -> look(false, 0));
    }
  }

  private void look(boolean secondHalf, long sinceAtHalfTime) {
    long began = since;
    long leftOfFirstHalf = halfMillis - NANOSECONDS.toMillis(System.nanoTime() - began);
    if (!owed.getAsBoolean()) {
      watching = false;
    } else if (secondHalf && began == sinceAtHalfTime) {
      onTimeout.run();
    } else if (leftOfFirstHalf > 0) {
      vertx.setTimer(leftOfFirstHalf, timer -> look(false, 0));
    } else {
      vertx.setTimer(halfMillis, timer -> look(true, began));
    }
  }
}
