package nostr.sluice.app;

import static nostr.sluice.store.redis.connection.OutageScope.ALL_KEYS;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import nostr.sluice.limit.OnFailure;
import nostr.sluice.limit.WordList;
import nostr.sluice.metrics.Metrics;
import nostr.sluice.metrics.StoreMetrics;
import nostr.sluice.store.redis.connection.OutageScope;
import nostr.sluice.store.redis.connection.RedisHealthListener;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Merges the event loops' reports on Redis, so that an outage is logged once, and its end once. */
final class RedisHealth implements RedisHealthListener {
  private static final Logger LOG = LoggerFactory.getLogger(RedisHealth.class);

  private static final class Outage {
    final Set<String> loggedCauses = new HashSet<>();
    int loops;
  }

  private final Supplier<String> onFailure;
  private final StoreMetrics metrics;
  private final Map<OutageScope, Outage> outages = new ConcurrentHashMap<>();
  private final BadRedisKeyLog badKeys = new BadRedisKeyLog(() -> System.nanoTime() / 1_000_000);

  RedisHealth(Metrics metrics, Supplier<String> onFailure) {
    this.onFailure = onFailure;
    this.metrics = metrics.store(outages::isEmpty);
  }

  /** Whether every key can be reached. */
  boolean isUp() {
    return outages.isEmpty();
  }

  boolean isAnyMasterUp() {
    return !outages.containsKey(ALL_KEYS);
  }

  /** What is down while the rest of a cluster works. */
  List<String> partialOutages() {
    List<OutageScope> scopes = List.copyOf(outages.keySet());
    return scopes.contains(ALL_KEYS)
        ? List.of()
        : scopes.stream().map(OutageScope::description).sorted().toList();
  }

  void fellBack(OnFailure applied) {
    metrics.fellBack(applied);
  }

  @Override
  public synchronized void failed(OutageScope scope, String cause) {
    Outage outage = outages.computeIfAbsent(scope, absent -> new Outage());
    if (outage.loops++ > 0) {
      return;
    }
    outage.loggedCauses.add(cause);
    if (scope.equals(ALL_KEYS)) {
      LOG.warn("Redis is down, so on_failure: {} applies: {}", onFailure.get(), cause);
    } else {
      LOG.warn(
          "Redis is down for {}, so on_failure: {} applies to them: {}",
          scope.description(),
          onFailure.get(),
          cause);
    }
  }

  /** A cause names its server. It may belong to the outage of that master and to that of all. */
  @Override
  public synchronized void stillFailing(OutageScope scope, String cause) {
    Outage outage = outages.get(scope);
    if (outage != null
        && outages.values().stream().noneMatch(any -> any.loggedCauses.contains(cause))) {
      outage.loggedCauses.add(cause);
      LOG.warn("Redis is still down: {}", cause);
    }
  }

  @Override
  public synchronized void recovered(OutageScope scope) {
    Outage outage = outages.get(scope);
    if (outage == null || --outage.loops > 0) {
      return;
    }
    outages.remove(scope);
    if (!scope.equals(ALL_KEYS)) {
      LOG.info("Redis is back for {}", scope.description());
    } else if (outages.isEmpty()) {
      LOG.info("Redis is back");
    } else {
      LOG.info("Redis is back, except for {}", WordList.and(partialOutages().stream()));
    }
  }

  @Override
  public void badKey(String key) {
    badKeys.report(key);
  }

  @Override
  public void answered(long nanos) {
    metrics.answered(nanos);
  }
}
