package nostr.sluice.proxy.upstream;

import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import nostr.sluice.limit.Durations;

/** Gives the relay a limited time to answer. */
public final class RelayTimeout {
  private RelayTimeout() {}

  /** Fails the promise with a {@link TimeoutException}, unless it has completed by then. */
  public static void set(Vertx vertx, Duration timeout, Promise<?> answer) {
    long timer =
        vertx.setTimer(
            timeout.toMillis(),
            id ->
                answer.tryFail(
                    new TimeoutException("no answer within " + Durations.format(timeout))));
    answer.future().onComplete(any -> vertx.cancelTimer(timer));
  }
}
