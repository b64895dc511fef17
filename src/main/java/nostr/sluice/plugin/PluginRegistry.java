package nostr.sluice.plugin;

import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import nostr.sluice.config.PluginSettings;
import nostr.sluice.config.Route;
import nostr.sluice.limit.HeapBudget;
import nostr.sluice.metrics.Metrics;
import nostr.sluice.nostr.Event;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.engine.WritePolicy;
import nostr.sluice.policy.verdict.Verdict;

/** The running plugins, one for each route that has one. */
public final class PluginRegistry implements AutoCloseable {

  private final Metrics metrics;
  private final Map<String, Plugin> byRoute = new ConcurrentHashMap<>();

  public PluginRegistry(Metrics metrics) {
    this.metrics = metrics;
  }

  /** Starts and updates plugins to match these routes. Call it before the routes are in use. */
  public synchronized void start(List<Route> routes) {
    long queueBytes =
        HeapBudget.forPlugins()
            / Math.max(1, routes.stream().filter(r -> r.plugin() != null).count());
    for (Route route : routes) {
      String name = route.name();
      Plugin old = byRoute.get(name);
      PluginSettings settings = route.plugin();
      if (settings == null) {
        continue;
      }
      if (old == null || old.isStopped()) {
        byRoute.put(name, Plugin.start(name, settings, queueBytes, metrics.plugin(name)));
      } else {
        old.update(settings, queueBytes);
      }
    }
  }

  /**
   * Stops the plugins that these routes do not have, and blocks while they empty their queues. Call
   * it once the routes are in use. A removed route keeps its entry, so that a late event is
   * refused.
   */
  public synchronized void stopOthers(List<Route> routes) {
    var others = new HashMap<>(byRoute);
    for (Route route : routes) {
      if (route.plugin() == null) {
        byRoute.remove(route.name());
      } else {
        others.remove(route.name());
      }
    }
    stop(others.values(), PluginQueue.MAX_WAIT);
  }

  /** Finds plugins for one event loop, and delivers their verdicts on that loop. */
  public WritePolicy.Finder on(Context loop) {
    return route ->
        byRoute.containsKey(route)
            ? Optional.of((client, event) -> submit(route, client, event, loop))
            : Optional.empty();
  }

  /** Does not wait for answers, since the clients have left by now. */
  @Override
  public synchronized void close() {
    stop(byRoute.values(), Duration.ZERO);
  }

  /** Looks the plugin up again, since a rule may have delayed the event past a reload. */
  private Future<Optional<Verdict.Refusal>> submit(
      String route, Client client, Event event, Context loop) {
    Plugin plugin = byRoute.get(route);
    if (plugin == null) {
      return Future.succeededFuture(Optional.empty());
    }
    // Always a new task, since another client's event can complete this one under the queue's lock.
    Promise<Optional<Verdict.Refusal>> verdict = Promise.promise();
    var unused =
        plugin
            .submit(client, event)
            .thenAccept(answer -> loop.runOnContext(task -> verdict.complete(answer)));
    return verdict.future();
  }

  private static void stop(Collection<Plugin> plugins, Duration timeout) {
    long deadline = System.nanoTime() + timeout.toNanos();
    plugins.forEach(Plugin::beginStop);
    plugins.forEach(plugin -> plugin.awaitStop(deadline));
  }
}
