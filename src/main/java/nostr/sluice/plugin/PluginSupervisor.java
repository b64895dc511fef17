package nostr.sluice.plugin;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;

import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import nostr.sluice.config.PluginSettings;
import nostr.sluice.limit.Durations;
import nostr.sluice.metrics.PluginMetrics;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a plugin running under one set of settings, and sends it one event at a time, as strfry
 * does and plugins may expect.
 *
 * <p>A process that fails is replaced at once, by one that passes the {@link PluginRestartCheck}.
 * The event in flight is refused if nothing else can have caused the failure, and is otherwise
 * retried on a fresh process. The plugin is down only while no process passes the check.
 */
final class PluginSupervisor {
  private static final Logger LOG = LoggerFactory.getLogger(Plugin.class);
  private static final Duration MIN_BACKOFF = ofMillis(100);
  private static final Duration MAX_BACKOFF = ofSeconds(10);

  /** How soon the exit of an idle plugin, or a change of its settings, is noticed. */
  private static final Duration POLL_INTERVAL = ofMillis(100);

  private final String route;
  private final PluginSettings settings;
  private final Supplier<PluginSettings> latestSettings;
  private final PluginQueue queue;
  private final PluginMetrics metrics;
  private final SuspectSenders suspects = new SuspectSenders(System::nanoTime);
  private final PluginRestartCheck restartCheck = new PluginRestartCheck();
  private volatile boolean down;

  /** Set after a failure, and acted on only if the next process passes the health check. */
  private boolean inFlightCausedFailure;

  /** The request that the next process must get first. */
  private @Nullable PluginRequest retry;

  /** When the step in which the last process failed began. Null if it did not fail. */
  private @Nullable Long failedStepStart;

  PluginSupervisor(
      String route,
      Supplier<PluginSettings> latestSettings,
      PluginQueue queue,
      PluginMetrics metrics) {
    this.route = route;
    this.settings = latestSettings.get();
    this.latestSettings = latestSettings;
    this.queue = queue;
    this.metrics = metrics;
  }

  /** False once the settings have changed, so that the new ones get a try at once. */
  boolean isDown() {
    return down && settings.equals(latestSettings.get());
  }

  /** Answers as {@code on_failure} says. */
  void fallBack(PluginRequest request) {
    metrics.fellBack();
    restartCheck.keepAsSample(request);
    request.answer().complete(failsOpen() ? Optional.empty() : Optional.of(PluginRefusals.DOWN));
  }

  /** Returns when the settings have changed, or when the queue is closed and empty. */
  void run() throws InterruptedException {
    try (var process = PluginProcess.start(settings, PluginProcess.startupDeadline())) {
      serve(process, false);
    } catch (IOException failure) {
      recordFailure(failure);
    }
    Duration backoff = MIN_BACKOFF;
    while (shouldRun()) {
      try (var process = restartCheck.startHealthyProcess(settings)) {
        resume();
        backoff = MIN_BACKOFF;
        serve(process, true);
      } catch (IOException failure) {
        backOff(failure, backoff);
        backoff = Collections.min(List.of(backoff.multipliedBy(2), MAX_BACKOFF));
      }
    }
  }

  /** Returns when the process is to be replaced. */
  private void serve(PluginProcess process, boolean passedRestartCheck)
      throws InterruptedException {
    long readyAt = System.nanoTime();
    SenderIdentity answeredLast = null;
    while (shouldRun()) {
      suspects.removeExpired();
      PluginRequest request =
          retry != null ? retry : queue.next(suspects, maxQueueTime(), POLL_INTERVAL).orElse(null);
      retry = null;
      boolean isFresh = passedRestartCheck && answeredLast == null;
      if (request == null) {
        // If it exited unused, only the next event restarts it, or it might restart for ever.
        if (!isFresh && hasExited(process, answeredLast)) {
          return;
        }
      } else if (!settings.equals(latestSettings.get()) || (request.isRetry() && !isFresh)) {
        retry = request;
        return;
      } else if (ask(process, request)) {
        answeredLast = request.sender();
      } else {
        // If the event arrived later, the process may have broken while it was idle.
        inFlightCausedFailure = isFresh && request.arrivedBefore(readyAt);
        if (inFlightCausedFailure) {
          suspects.blame(request.sender());
        }
        request.markForRetry(answeredLast);
        return;
      }
    }
  }

  /** False if the process failed. */
  private boolean ask(PluginProcess process, PluginRequest request) throws InterruptedException {
    // A reload may have lowered the size limit since the request was queued.
    Optional<Verdict.Refusal> tooLarge = PluginRefusals.ifTooLarge(request, settings);
    if (tooLarge.isPresent()) {
      queue.answer(tooLarge);
      return true;
    }
    long start = System.nanoTime();
    try {
      Optional<Verdict.Refusal> answer = process.ask(request);
      queue.charge(System.nanoTime() - start);
      queue.answer(answer);
    } catch (IOException failure) {
      failedStepStart = start;
      recordFailure(failure);
      return false;
    }
    restartCheck.keepAsSample(request);
    suspects.recordAnswer(request.sender());
    request.previousSender().ifPresent(suspects::blame);
    return true;
  }

  private boolean hasExited(PluginProcess process, @Nullable SenderIdentity answeredLast) {
    try {
      process.requireAlive();
      return false;
    } catch (IOException failure) {
      failedStepStart = System.nanoTime();
      recordFailure(failure);
      Optional.ofNullable(answeredLast).ifPresent(suspects::blame);
      return true;
    }
  }

  private void resume() {
    if (down) {
      down = false;
      LOG.info("The plugin of route {} answers again", route);
    } else if (failedStepStart != null) {
      long lost = System.nanoTime() - failedStepStart;
      queue.charge(lost);
      suspects.holdBack(lost);
    }
    if (inFlightCausedFailure) {
      queue.answer(Optional.of(PluginRefusals.FAILED));
    }
    failedStepStart = null;
    inFlightCausedFailure = false;
  }

  private void recordFailure(IOException failure) {
    metrics.failed();
    LOG.warn("The plugin of route {} {}; it restarts now", route, failure.getMessage());
  }

  private void backOff(IOException failure, Duration backoff) throws InterruptedException {
    down = true;
    retry = null;
    inFlightCausedFailure = false;
    metrics.failed();
    LOG.warn(
        "The plugin of route {} {}; events {} until it restarts in {}",
        route,
        failure.getMessage(),
        failsOpen() ? "pass" : "are refused",
        Durations.format(backoff));
    long end = System.nanoTime() + backoff.toNanos();
    while (System.nanoTime() - end < 0 && shouldRun()) {
      queue.removeAll().forEach(this::fallBack);
      Thread.sleep(POLL_INTERVAL.toMillis());
    }
  }

  /** How long an event may wait for its turn: longer than two tries of another event. */
  private Duration maxQueueTime() {
    return Collections.max(List.of(PluginQueue.MAX_WAIT, settings.timeout().multipliedBy(3)));
  }

  private boolean shouldRun() {
    return settings.equals(latestSettings.get()) && !queue.isFinished();
  }

  private boolean failsOpen() {
    return settings.onFailure() == PluginSettings.Fallback.OPEN;
  }
}
