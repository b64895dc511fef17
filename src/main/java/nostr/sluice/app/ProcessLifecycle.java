package nostr.sluice.app;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import nostr.sluice.config.load.ConfigLoader;
import nostr.sluice.limit.Durations;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a Sluice running: reloads it on SIGHUP or a changed file, and drains it on SIGTERM or
 * SIGINT.
 */
final class ProcessLifecycle {
  private static final Logger LOG = LoggerFactory.getLogger(ProcessLifecycle.class);
  private static final long POLL_MILLIS = 500;

  private enum Order {
    RELOAD,
    STOP
  }

  private final BlockingQueue<Order> orders = new LinkedBlockingQueue<>();
  private final AtomicBoolean stopping = new AtomicBoolean();

  /** Takes the signals from here on, so that one that comes during the start is not lost. */
  ProcessLifecycle() {
    SignalHandlers.on("HUP", () -> orders.add(Order.RELOAD));
    SignalHandlers.on("TERM", () -> orders.add(Order.STOP));
    SignalHandlers.on("INT", this::interrupt);
  }

  /** Returns when Sluice has drained. */
  void run(Sluice sluice, ConfigLoader loader) throws InterruptedException {
    var watch = new FileWatcher(loader::filesRead);
    for (Order order = next(); order != Order.STOP; order = next()) {
      if (order == Order.RELOAD || watch.hasChanged()) {
        sluice.reload();
      }
    }
    stopping.set(true);
    LOG.info(
        "Stopping: closing the connections within {}",
        Durations.format(sluice.config().server().drain()));
    sluice.drain();
  }

  private @Nullable Order next() throws InterruptedException {
    return orders.poll(POLL_MILLIS, MILLISECONDS);
  }

  /** Whoever presses Ctrl-C twice does not want to wait. */
  private void interrupt() {
    if (stopping.getAndSet(true)) {
      Runtime.getRuntime().halt(1);
    }
    orders.add(Order.STOP);
  }
}
