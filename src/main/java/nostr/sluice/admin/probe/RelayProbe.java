package nostr.sluice.admin.probe;

import static java.time.Duration.ofSeconds;

import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import nostr.sluice.config.Route;
import nostr.sluice.metrics.ProbeMetrics;
import nostr.sluice.metrics.ProbeMetrics.Check;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Probes one route's relay at its interval, and reports to the metrics and the log. */
final class RelayProbe {
  private static final Logger LOG = LoggerFactory.getLogger(RelayProbe.class);

  /** Used while the relay is unreachable, so that Sluice is ready soon after the relay starts. */
  private static final Duration RETRY_INTERVAL = ofSeconds(1);

  private final Vertx vertx;
  private final ProbeMetrics metrics;
  private final Function<Route, ProbeRun> newRun;
  private final CompressionCheck compression;
  private volatile boolean reachable;
  private @Nullable Check failing;

  /** The only run whose result counts. A reload replaces it. */
  private @Nullable ProbeRun current;

  private long timer = -1;

  RelayProbe(
      Vertx vertx,
      ProbeMetrics metrics,
      Function<Route, ProbeRun> newRun,
      CompressionCheck compression) {
    this.compression = compression;
    this.vertx = vertx;
    this.metrics = metrics;
    this.newRun = newRun;
  }

  /** For a start or a reload. */
  void restart(Route route) {
    compression.reset();
    probe(route);
  }

  private void probe(Route route) {
    vertx.cancelTimer(timer);
    metrics.setWriteCheckEnabled(route.relay().probe().write());
    ProbeRun run = newRun.apply(route);
    current = run;
    run.open()
        .andThen(
            opened -> {
              if (run == current) {
                reachable = opened.succeeded();
              }
            })
        .compose(run::check)
        .onComplete(
            result -> {
              if (run == current) {
                report(route, run, result.cause());
                if (reachable) {
                  compression.runIfDue(route);
                }
                timer = vertx.setTimer(delayMillis(route), id -> probe(route));
              }
            });
  }

  void stop() {
    vertx.cancelTimer(timer);
    current = null;
    metrics.remove();
  }

  boolean isReachable() {
    return reachable;
  }

  Optional<String> warning(Route route) {
    return compression.warning(route);
  }

  /** Logs only when the result differs from the last one. */
  private void report(Route route, ProbeRun run, @Nullable Throwable failure) {
    Check failed = failure == null ? null : run.lastCheck();
    if (failure == null && failing != null) {
      LOG.info("The relay of route {} passes its probe again", route.name());
    } else if (failure != null && failing != failed) {
      LOG.warn("The relay of route {} fails its probe {}", route.name(), failure.getMessage());
    }
    failing = failed;
    metrics.record(run.passed(), failed);
  }

  private long delayMillis(Route route) {
    long interval = route.relay().probe().interval().toMillis();
    return reachable ? interval : Math.min(interval, RETRY_INTERVAL.toMillis());
  }
}
