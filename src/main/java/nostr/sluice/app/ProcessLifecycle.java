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

/** Reloads Sluice on SIGHUP or a changed file, and drains it on SIGTERM or SIGINT. */
final class ProcessLifecycle {
  private static final Logger LOG = LoggerFactory.getLogger(ProcessLifecycle.class);
  private static final long POLL_MILLIS = 500;

  private enum Action {
    RELOAD,
    STOP
  }

  private final BlockingQueue<Action> pending = new LinkedBlockingQueue<>();
  private final AtomicBoolean stopping = new AtomicBoolean();

  /** Takes the signals from here on, so that one that comes during the start is not lost. */
  ProcessLifecycle() {
    SignalHandlers.on("HUP", () -> pending.add(Action.RELOAD));
    SignalHandlers.on("TERM", () -> pending.add(Action.STOP));
    SignalHandlers.on("INT", this::interrupt);
  }

  /** Returns when Sluice has drained. */
  void run(Sluice sluice, ConfigLoader loader) throws InterruptedException {
    var watch = new FileWatcher(loader::filesRead);
    for (Action action = next(); action != Action.STOP; action = next()) {
      if (action == Action.RELOAD || watch.hasChanged()) {
        sluice.reload();
      }
    }
    stopping.set(true);
    LOG.info(
        "Stopping: closing the connections within {}",
        Durations.format(sluice.config().server().drain()));
    sluice.drain();
  }

  private @Nullable Action next() throws InterruptedException {
    return pending.poll(POLL_MILLIS, MILLISECONDS);
  }

  /** Whoever presses Ctrl-C twice does not want to wait. */
  private void interrupt() {
    if (stopping.getAndSet(true)) {
      Runtime.getRuntime().halt(1);
    }
    pending.add(Action.STOP);
  }
}
