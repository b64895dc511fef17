package nostr.sluice.app;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import nostr.sluice.limit.OnFailure;
import nostr.sluice.metrics.Metrics;
import nostr.sluice.metrics.StoreMetrics;
import nostr.sluice.store.redis.connection.RedisHealthListener;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Merges the event loops' reports on Redis, so that an outage is logged once, and its end once. */
final class RedisHealth implements RedisHealthListener {
  private static final Logger LOG = LoggerFactory.getLogger(RedisHealth.class);

  private final Supplier<String> onFailure;
  private final StoreMetrics metrics;
  private final AtomicInteger down = new AtomicInteger();
  private final Set<String> logged = ConcurrentHashMap.newKeySet();
  private final BadRedisKeyLog badKeys = new BadRedisKeyLog(() -> System.nanoTime() / 1_000_000);

  RedisHealth(Metrics metrics, Supplier<String> onFailure) {
    this.onFailure = onFailure;
    this.metrics = metrics.store(() -> down.get() == 0);
  }

  boolean isUp() {
    return down.get() == 0;
  }

  void fellBack(OnFailure applied) {
    metrics.fellBack(applied);
  }

  @Override
  public void failed(String cause) {
    if (down.getAndIncrement() == 0) {
      logged.add(cause);
      LOG.warn("Redis is down, so on_failure: {} applies: {}", onFailure.get(), cause);
    }
  }

  @Override
  public void stillFailing(String cause) {
    if (logged.add(cause)) {
      LOG.warn("Redis is still down: {}", cause);
    }
  }

  @Override
  public void recovered() {
    if (down.decrementAndGet() == 0) {
      logged.clear();
      LOG.info("Redis is back");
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
