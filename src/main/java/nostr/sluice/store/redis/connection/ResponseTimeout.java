package nostr.sluice.store.redis.connection;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/**
 * The timeout of one connection. It measures how long Redis has sent nothing while a reply was due,
 * and not how long a call has waited behind others: a flood must not look like an outage.
 *
 * <p>Nor must a stall of this process, such as a garbage collection. So the timeout runs in two
 * halves, and the second starts only when the event loop has noticed the end of the first.
 */
final class ResponseTimeout {
  private final Vertx vertx;
  private final long halfMillis;
  private final BooleanSupplier replyDue;
  private final Runnable onTimeout;
  private long startedAt;
  private boolean timerSet;

  ResponseTimeout(Vertx vertx, Duration timeout, BooleanSupplier replyDue, Runnable onTimeout) {
    this.vertx = vertx;
    this.halfMillis = (timeout.toMillis() + 1) / 2;
    this.replyDue = replyDue;
    this.onTimeout = onTimeout;
  }

  /** Redis has just answered, or has been sent a request while no reply was due. */
  void restart() {
    startedAt = System.nanoTime();
    if (!timerSet) {
      timerSet = true;
      vertx.setTimer(halfMillis, timer -> check(false, 0));
    }
  }

  private void check(boolean secondHalf, long firstHalfStartedAt) {
    long start = startedAt;
    long leftOfFirstHalf = halfMillis - NANOSECONDS.toMillis(System.nanoTime() - start);
    if (!replyDue.getAsBoolean()) {
      timerSet = false;
    } else if (secondHalf && start == firstHalfStartedAt) {
      onTimeout.run();
    } else if (leftOfFirstHalf > 0) {
      vertx.setTimer(leftOfFirstHalf, timer -> check(false, 0));
    } else {
      vertx.setTimer(halfMillis, timer -> check(true, start));
    }
  }
}
