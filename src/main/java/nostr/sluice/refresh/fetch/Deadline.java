package nostr.sluice.refresh.fetch;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.vertx.core.Future;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLException;
import nostr.sluice.limit.Durations;

/** The time by which some work must end. Each of its waits also ends at an interrupt. */
public final class Deadline {
  private final Duration allowed;
  private final long endNanos;

  public Deadline(Duration allowed) {
    this.allowed = allowed;
    endNanos = System.nanoTime() + allowed.toNanos();
  }

  /** Zero once it has passed. */
  public long nanosLeft() {
    return Math.max(0, endNanos - System.nanoTime());
  }

  public boolean hasPassed() {
    return nanosLeft() == 0;
  }

  public void check() throws IOException {
    if (Thread.currentThread().isInterrupted()) {
      throw interrupted();
    }
    if (hasPassed()) {
      throw passed();
    }
  }

  public <T> T await(Future<T> future) throws IOException {
    try {
      return future.toCompletionStage().toCompletableFuture().get(nanosLeft(), NANOSECONDS);
    } catch (ExecutionException e) {
      throw failure(Objects.requireNonNullElse(e.getCause(), e));
    } catch (TimeoutException e) {
      throw passed();
    } catch (InterruptedException e) {
      throw interrupted();
    }
  }

  public void sleep(Duration time) throws IOException {
    try {
      NANOSECONDS.sleep(Math.min(time.toNanos(), nanosLeft()));
    } catch (InterruptedException e) {
      throw interrupted();
    }
    check();
  }

  /** Of a TLS handshake, Vert.x says only that it failed. Its cause says why. */
  static IOException failure(Throwable cause) {
    Throwable telling =
        cause instanceof SSLException && cause.getCause() != null ? cause.getCause() : cause;
    return new IOException(
        Objects.requireNonNullElse(telling.getMessage(), telling.toString()), cause);
  }

  /** Keeps the thread interrupted, so that its next wait ends too. */
  static IOException interrupted() {
    Thread.currentThread().interrupt();
    return new InterruptedIOException("it was stopped");
  }

  private IOException passed() {
    return new IOException("it did not finish in " + Durations.format(allowed));
  }
}
