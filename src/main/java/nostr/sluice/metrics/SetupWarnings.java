package nostr.sluice.metrics;

import static java.time.Duration.ofMinutes;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Warnings about set-up mistakes that only traffic reveals. Each is logged once, and stays on the
 * status page while it recurs.
 */
public final class SetupWarnings {
  private static final Logger LOG = LoggerFactory.getLogger(SetupWarnings.class);
  private static final Duration RETENTION = ofMinutes(10);
  private static final int MAX_WARNINGS = 8;

  private final InstantSource clock;
  private final Map<String, Instant> lastSeen = new LinkedHashMap<>();

  SetupWarnings(InstantSource clock) {
    this.clock = clock;
  }

  synchronized void add(String warning) {
    removeExpired();
    boolean hasRoom = lastSeen.size() < MAX_WARNINGS || lastSeen.containsKey(warning);
    if (hasRoom && lastSeen.put(warning, clock.instant()) == null) {
      LOG.warn(warning);
    }
  }

  public synchronized List<String> current() {
    removeExpired();
    return List.copyOf(lastSeen.keySet());
  }

  /** Call this when a new config may have fixed the mistakes. */
  public synchronized void clear() {
    lastSeen.clear();
  }

  private void removeExpired() {
    Instant cutoff = clock.instant().minus(RETENTION);
    lastSeen.values().removeIf(cutoff::isAfter);
  }
}
