package nostr.sluice.refresh.fetch;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.streams.ReadStream;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.jspecify.annotations.Nullable;

/**
 * Hands what a socket receives to a thread that may block. The socket is paused while an item
 * waits, so a fast peer fills no heap. {@link ReadStream#blockingStream} has no timeout.
 */
public final class BlockingStream<T> {
  /** With neither an item nor a failure, it is the end. */
  private record Signal<T>(@Nullable T item, @Nullable Throwable failure) {}

  private final Context context = requireNonNull(Vertx.currentContext());
  private final BlockingQueue<Signal<T>> signals = new LinkedBlockingQueue<>();
  private final Runnable pause;
  private final Runnable resume;
  private boolean ended;

  /** Call it on the source's event loop, and set {@link #add} as the source's handler. */
  public BlockingStream(ReadStream<?> source, Runnable pause, Runnable resume) {
    this.pause = pause;
    this.resume = resume;
    source.endHandler(end -> signals.add(new Signal<>(null, null)));
    source.exceptionHandler(cause -> signals.add(new Signal<>(null, cause)));
  }

  public void add(T item) {
    pause.run();
    signals.add(new Signal<>(item, null));
  }

  /** The next item. Empty if the stream has ended, or if none comes in time. */
  public Optional<T> poll(Deadline deadline) throws IOException {
    if (ended) {
      return Optional.empty();
    }
    if (signals.isEmpty()) {
      context.runOnContext(now -> resume.run());
    }
    Signal<T> signal;
    try {
      signal = signals.poll(deadline.nanosLeft(), NANOSECONDS);
    } catch (InterruptedException e) {
      throw Deadline.interrupted();
    }
    if (signal == null) {
      return Optional.empty();
    }
    if (signal.failure() != null) {
      throw Deadline.failure(signal.failure());
    }
    ended = signal.item() == null;
    return Optional.ofNullable(signal.item());
  }

  public boolean hasEnded() {
    return ended;
  }
}
