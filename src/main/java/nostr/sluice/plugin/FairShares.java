package nostr.sluice.plugin;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Tracks how much of a plugin's queue and time each subnet, address and connection uses. The
 * queue's lock guards it.
 */
final class FairShares {
  /** The usage of one subnet, address or connection. */
  static final class Share {
    private long bytes;
    private long turn = System.nanoTime();
  }

  /** Orders the shares of two senders by whose turn comes first, from the widest level. */
  static final Comparator<List<Share>> BY_TURN = byLevel((a, b) -> Long.signum(a.turn - b.turn));

  static final Comparator<List<Share>> BY_BYTES = byLevel((a, b) -> Long.compare(a.bytes, b.bytes));

  private final Map<Object, Share> byLevel = new HashMap<>();

  /** Returns the sender's shares, from the widest level. */
  List<Share> add(SenderIdentity sender, long bytes) {
    List<Share> shares =
        sender.levels().stream()
            .map(level -> byLevel.computeIfAbsent(level, absent -> new Share()))
            .toList();
    shares.forEach(share -> share.bytes += bytes);
    return shares;
  }

  void remove(SenderIdentity sender, long bytes) {
    long now = System.nanoTime();
    for (Object level : sender.levels()) {
      byLevel.computeIfPresent(
          level,
          (key, share) -> {
            share.bytes -= bytes;
            return isUnused(share, now) ? null : share;
          });
    }
  }

  /**
   * Moves the sender's next turn back by the time that it used. So senders share the plugin's time,
   * and slow events gain nothing over quick ones.
   */
  void charge(List<Share> shares, long nanos) {
    long now = System.nanoTime();
    byLevel.values().removeIf(share -> isUnused(share, now));
    shares.forEach(share -> share.turn = now + nanos);
  }

  private static boolean isUnused(Share share, long now) {
    return share.bytes == 0 && share.turn - now <= 0;
  }

  private static Comparator<List<Share>> byLevel(Comparator<Share> order) {
    return (a, b) -> {
      int result = 0;
      for (int level = 0; level < SenderIdentity.LEVELS && result == 0; level++) {
        result = order.compare(a.get(level), b.get(level));
      }
      return result;
    };
  }
}
