package nostr.sluice.plugin;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import nostr.sluice.config.PluginSettings;
import nostr.sluice.metrics.PluginMetrics;
import nostr.sluice.nostr.Event;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One route's plugin: its queue, and the thread that runs its {@link PluginSupervisor}. */
final class Plugin {
  private static final Logger LOG = LoggerFactory.getLogger(Plugin.class);

  private final String route;
  private final PluginMetrics metrics;
  private final PluginQueue queue;
  private final Thread thread = new Thread(this::run, "sluice-plugin");
  private volatile PluginSettings settings;
  private volatile @Nullable PluginSupervisor supervisor;

  private Plugin(String route, PluginSettings settings, long queueBytes, PluginMetrics metrics) {
    this.route = route;
    this.settings = settings;
    this.queue = new PluginQueue(queueBytes);
    this.metrics = metrics;
  }

  static Plugin start(
      String route, PluginSettings settings, long queueBytes, PluginMetrics metrics) {
    StrfryRequest.warmUp();
    var plugin = new Plugin(route, settings, queueBytes, metrics);
    plugin.thread.setDaemon(true);
    plugin.thread.start();
    return plugin;
  }

  /** Queues the event, and never blocks. The result is empty if the event may pass. */
  CompletableFuture<Optional<Verdict.Refusal>> submit(Client client, Event event) {
    var request = new PluginRequest(client, event);
    Optional<Verdict.Refusal> refusal =
        PluginRefusals.ifTooLarge(request, settings).or(() -> StrfryEventChecks.check(event));
    if (refusal.isPresent()) {
      return completedFuture(refusal);
    }
    PluginSupervisor current = supervisor;
    if (current != null && current.isDown()) {
      current.fallBack(request);
    } else if (!queue.add(request)) {
      return completedFuture(Optional.of(PluginRefusals.DOWN));
    }
    return request.answer();
  }

  /** The process is replaced between two requests, so none is lost. */
  void update(PluginSettings next, long queueBytes) {
    settings = next;
    queue.resize(queueBytes);
  }

  boolean isStopped() {
    return queue.isClosed();
  }

  /** Accepts no more events. The plugin exits once it has answered those in the queue. */
  void beginStop() {
    queue.close();
  }

  /** Waits for the plugin to exit, and ends it at the deadline, a {@link System#nanoTime}. */
  void awaitStop(long deadline) {
    try {
      NANOSECONDS.timedJoin(thread, deadline - System.nanoTime());
      thread.interrupt();
      thread.join();
    } catch (InterruptedException e) {
      thread.interrupt();
      Thread.currentThread().interrupt();
    }
  }

  private void run() {
    try {
      while (!queue.isFinished()) {
        var next = new PluginSupervisor(route, () -> settings, queue, metrics);
        supervisor = next;
        next.run();
      }
    } catch (InterruptedException stop) {
      LOG.debug("Stopped the plugin of route {}", route);
    } finally {
      supervisor = null;
      queue.close();
      queue.removeAll().forEach(left -> left.answer().complete(Optional.of(PluginRefusals.BUSY)));
    }
  }
}
