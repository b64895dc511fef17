package nostr.sluice.plugin;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.LongSupplier;
import nostr.sluice.policy.client.Client;

/**
 * Remembers whose events made a plugin fail in the last minute, so that others are served first.
 * Only the plugin's thread uses it. The list stays short, since it grows only when the plugin
 * restarts.
 */
final class SuspectSenders implements PluginQueue.Ranking {
  private static final long RETENTION = MINUTES.toNanos(1);
  private static final long MIN_HOLD = MILLISECONDS.toNanos(100);
  private static final long MAX_HOLD = SECONDS.toNanos(1);

  // The ranks, from those that are served first.
  private static final int CLEAR = 0;
  private static final int ANSWERED_IN_SUSPECT_SUBNET = 1;
  private static final int NEW_IN_SUSPECT_SUBNET = 2;
  private static final int ANSWERED_AT_SUSPECT_ADDRESS = 3;
  private static final int NEW_AT_SUSPECT_ADDRESS = 4;
  private static final int SUSPECT_CONNECTION = 5;

  private final LongSupplier nanos;
  private final Map<Object, Long> blamedAt = new HashMap<>();
  private final Set<Client> answered = Collections.newSetFromMap(new WeakHashMap<>());
  private long heldUntil;

  SuspectSenders(LongSupplier nanos) {
    this.nanos = nanos;
    this.heldUntil = nanos.getAsLong();
  }

  void blame(SenderIdentity sender) {
    long now = nanos.getAsLong();
    sender.levels().forEach(level -> blamedAt.put(level, now));
  }

  void recordAnswer(SenderIdentity sender) {
    answered.add(sender.connection());
  }

  void removeExpired() {
    long now = nanos.getAsLong();
    blamedAt.values().removeIf(time -> now - time > RETENTION);
  }

  /**
   * Serves no suspect for about as long as the last failure took. Otherwise a client that waits for
   * each OK would find the plugin stuck again before each of its events.
   */
  void holdBack(long lostNanos) {
    heldUntil = nanos.getAsLong() + Math.max(MIN_HOLD, Math.min(MAX_HOLD, lostNanos));
  }

  @Override
  public int rank(SenderIdentity sender) {
    int rank = usualRank(sender);
    return rank >= NEW_AT_SUSPECT_ADDRESS && nanos.getAsLong() - heldUntil < 0 ? NOT_NOW : rank;
  }

  private int usualRank(SenderIdentity sender) {
    if (blamedAt.isEmpty() || !blamedAt.containsKey(sender.subnet())) {
      return CLEAR;
    }
    if (blamedAt.containsKey(sender.connection())) {
      return SUSPECT_CONNECTION;
    }
    boolean known = answered.contains(sender.connection());
    if (blamedAt.containsKey(sender.ip())) {
      return known ? ANSWERED_AT_SUSPECT_ADDRESS : NEW_AT_SUSPECT_ADDRESS;
    }
    return known ? ANSWERED_IN_SUSPECT_SUBNET : NEW_IN_SUSPECT_SUBNET;
  }
}
