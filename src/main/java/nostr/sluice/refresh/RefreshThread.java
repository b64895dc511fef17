package nostr.sluice.refresh;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.time.Duration;
import nostr.sluice.config.source.RefreshedGroup;
import nostr.sluice.refresh.fetch.Deadline;

/** Decides when one group is refreshed. Each has a thread, so a slow source delays no other. */
final class RefreshThread {
  private static final long SECOND = Duration.ofSeconds(1).toNanos();
  private static final long MINUTE = Duration.ofMinutes(1).toNanos();
  private static final long LONGEST_RETRY = 5 * MINUTE;

  /** Shorter, since readiness may be waiting. */
  private static final long LONGEST_RETRY_BEFORE_FIRST_LOAD = 15 * SECOND;

  /** How often in a period the source is asked whether it has changed. */
  private static final int LOOKS_PER_PERIOD = 60;

  private final RefreshedGroup group;
  private final GroupUpdater updater;
  private final Thread thread;

  RefreshThread(RefreshedGroup group, GroupUpdater updater) {
    this.group = group;
    this.updater = updater;
    thread = new Thread(this::run, "refresh-" + group.name());
    thread.setDaemon(true);
  }

  RefreshedGroup group() {
    return group;
  }

  GroupUpdater updater() {
    return updater;
  }

  /** Does nothing if it has been started before. */
  void start() {
    if (thread.getState() == Thread.State.NEW) {
      thread.start();
    }
  }

  /** Does not wait for a running fetch. */
  void stop() {
    thread.interrupt();
    updater.stop();
  }

  private void run() {
    long retry = SECOND;
    try {
      while (!thread.isInterrupted()) {
        if (updater.refresh()) {
          retry = SECOND;
          awaitNextRefresh();
        } else {
          NANOSECONDS.sleep(retry);
          long longest = group.isLoaded() ? LONGEST_RETRY : LONGEST_RETRY_BEFORE_FIRST_LOAD;
          retry = Math.min(2 * retry, Math.min(longest, group.period().toNanos()));
        }
      }
    } catch (InterruptedException stopped) {
      thread.interrupt();
    }
  }

  private void awaitNextRefresh() throws InterruptedException {
    var due = new Deadline(group.period());
    long step = Math.max(SECOND, Math.min(MINUTE, group.period().toNanos() / LOOKS_PER_PERIOD));
    do {
      NANOSECONDS.sleep(Math.min(step, due.nanosLeft()));
    } while (!due.hasPassed() && !updater.sourceHasChanged());
  }
}
