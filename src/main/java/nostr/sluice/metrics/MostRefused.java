package nostr.sluice.metrics;

import static java.time.Duration.ofMinutes;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import nostr.sluice.policy.key.CounterSubject;

/**
 * The subjects that rules refuse most, in bounded memory, by the Misra-Gries algorithm: when the
 * table is full, a new subject is not added, and every entry loses a point. So a flood of one-off
 * subjects cannot push out a frequent one, and a count is never too high.
 */
public final class MostRefused {
  /** A subject is forgotten when it has not been refused for this long. */
  private static final Duration RETENTION = ofMinutes(10);

  /** Event loops seldom wait for each other, since each shard has its own lock. */
  private static final int SHARDS = 16;

  private static final int SHARD_SIZE = 64;

  /** One subject over the limit of one rule. */
  public record Key(CounterSubject subject, String route, String rule, boolean shadow) {}

  /**
   * How often a rule refused a subject.
   *
   * @param from the address that sent most of the refused requests, if one address did
   */
  public record Count(Key key, long times, String from, Instant last) {}

  private static final class Entry {
    final MajorityVote senders = new MajorityVote();
    long points;
    long lastMillis;
  }

  private final InstantSource clock;
  private final List<Map<Key, Entry>> shards =
      Stream.<Map<Key, Entry>>generate(HashMap::new).limit(SHARDS).toList();

  MostRefused(InstantSource clock) {
    this.clock = clock;
  }

  void add(Key key, String sender) {
    long now = clock.millis();
    // A HashMap uses the low bits, so the shard is chosen by the high bits of a mixed hash.
    Map<Key, Entry> shard = shards.get(((key.hashCode() * 0x9E3779B9) >>> 24) % SHARDS);
    synchronized (shard) {
      Entry entry = shard.get(key);
      if (entry == null && shard.size() == SHARD_SIZE) {
        shard.values().removeIf(other -> --other.points == 0 || isExpired(other, now));
        return;
      }
      if (entry == null || isExpired(entry, now)) {
        entry = new Entry();
        shard.put(key, entry);
      }
      entry.senders.add(sender);
      entry.points++;
      entry.lastMillis = now;
    }
  }

  /** The counts that have not expired, unsorted. */
  public List<Count> counts() {
    long now = clock.millis();
    var counts = new ArrayList<Count>();
    for (Map<Key, Entry> shard : shards) {
      synchronized (shard) {
        shard.values().removeIf(entry -> isExpired(entry, now));
        shard.forEach(
            (key, entry) ->
                counts.add(
                    new Count(
                        key,
                        entry.senders.count(),
                        entry.senders.leader(),
                        Instant.ofEpochMilli(entry.lastMillis))));
      }
    }
    return counts;
  }

  private static boolean isExpired(Entry entry, long now) {
    return now - entry.lastMillis > RETENTION.toMillis();
  }
}
