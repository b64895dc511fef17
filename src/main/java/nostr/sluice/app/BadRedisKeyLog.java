package nostr.sluice.app;

import java.util.HashSet;
import java.util.Set;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Logs the keys in Redis that hold something which Sluice did not write. Each message that uses one
 * reports it, so a key gets one line a minute, and only so many keys do. Any thread may use it.
 */
final class BadRedisKeyLog {
  private static final Logger LOG = LoggerFactory.getLogger(BadRedisKeyLog.class);
  private static final long PERIOD_MILLIS = 60_000;
  private static final int MAX_KEYS = 10;

  private final LongSupplier clock;
  private final Set<String> logged = new HashSet<>();
  private long periodStart;

  BadRedisKeyLog(LongSupplier clockMillis) {
    this.clock = clockMillis;
  }

  synchronized void report(String key) {
    long now = clock.getAsLong();
    if (logged.isEmpty() || now - periodStart >= PERIOD_MILLIS) {
      logged.clear();
      periodStart = now;
    }
    if (logged.size() < MAX_KEYS && logged.add(key)) {
      LOG.warn("The Redis key {} holds something that Sluice did not write; delete it", key);
    }
  }
}
