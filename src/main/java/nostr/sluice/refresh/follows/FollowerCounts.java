package nostr.sluice.refresh.follows;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;
import java.util.function.Predicate;

/**
 * Counts how many follow lists name each key, and picks the most followed. A key takes about 28
 * bytes, where a HashMap of hex strings would take 150.
 *
 * <p>The keys are spread over many small sorted arrays. An entry is a key and then its rank. The
 * high half of a rank is the number of followers. The low half is larger for a key that is on a
 * shorter list, so that one huge list cannot push out the keys of the others.
 */
final class FollowerCounts {
  private static final int BUCKET_BITS = 12;

  /** 2^64 divided by the golden ratio, which spreads even consecutive keys. */
  private static final long HASH_FACTOR = 0x9e3779b97f4a7c15L;

  private final int keyLongs;
  private final int entryLongs;
  private final long[][] buckets = new long[1 << BUCKET_BITS][0];
  private final int[] usedLongs = new int[1 << BUCKET_BITS];
  private long heapBytes;

  /**
   * @param wholeKeys false keeps only the second half of each key, which is all that a group needs
   */
  FollowerCounts(boolean wholeKeys) {
    keyLongs = wholeKeys ? FollowList.LONGS_PER_KEY : FollowList.LONGS_PER_KEY / 2;
    entryLongs = keyLongs + 1;
  }

  void add(FollowList list) {
    long[] keys = list.keys();
    int shortness = Integer.MAX_VALUE - list.size();
    for (int end = FollowList.LONGS_PER_KEY; end <= keys.length; end += FollowList.LONGS_PER_KEY) {
      int bucket = (int) ((keys[end - 1] * HASH_FACTOR) >>> (Long.SIZE - BUCKET_BITS));
      int rankAt = findOrInsert(bucket, keys, end - keyLongs) + keyLongs;
      long rank = buckets[bucket][rankAt];
      buckets[bucket][rankAt] = ((followers(rank) + 1) << 32) | Math.max((int) rank, shortness);
    }
  }

  long heapBytes() {
    return heapBytes;
  }

  int size() {
    return Arrays.stream(usedLongs).sum() / entryLongs;
  }

  /** Drops the keys that have too few followers, or that are not wanted. */
  void retain(int minFollowers, Predicate<String> wanted) {
    for (int bucket = 0; bucket < buckets.length; bucket++) {
      long[] entries = buckets[bucket];
      int kept = 0;
      for (int entry = 0; entry < usedLongs[bucket]; entry += entryLongs) {
        if (followers(entries[entry + keyLongs]) >= minFollowers
            && wanted.test(hex(entries, entry))) {
          System.arraycopy(entries, entry, entries, kept, entryLongs);
          kept += entryLongs;
        }
      }
      usedLongs[bucket] = kept;
    }
  }

  /** Gives this many keys of the highest ranks, in hex. The order of the lists plays no part. */
  void forBest(int count, Consumer<String> action) {
    var placesByRank = new TreeMap<Long, Integer>(Comparator.reverseOrder());
    forEach((key, rank) -> placesByRank.merge(rank, 1, Integer::sum));
    int left = count;
    for (Map.Entry<Long, Integer> places : placesByRank.entrySet()) {
      places.setValue(Math.min(places.getValue(), left));
      left -= places.getValue();
    }
    forEach(
        (key, rank) -> {
          if (placesByRank.merge(rank, -1, Integer::sum) >= 0) {
            action.accept(key);
          }
        });
  }

  private void forEach(ObjLongConsumer<String> action) {
    for (int bucket = 0; bucket < buckets.length; bucket++) {
      for (int entry = 0; entry < usedLongs[bucket]; entry += entryLongs) {
        action.accept(hex(buckets[bucket], entry), buckets[bucket][entry + keyLongs]);
      }
    }
  }

  /** The index of the key's entry in the bucket. */
  private int findOrInsert(int bucket, long[] keys, int key) {
    int from = 0;
    int to = usedLongs[bucket] / entryLongs;
    while (from < to) {
      int middle = (from + to) >>> 1;
      int entry = middle * entryLongs;
      int order =
          Arrays.compare(buckets[bucket], entry, entry + keyLongs, keys, key, key + keyLongs);
      if (order == 0) {
        return entry;
      } else if (order < 0) {
        from = middle + 1;
      } else {
        to = middle;
      }
    }
    int entry = from * entryLongs;
    makeRoom(bucket, entry);
    System.arraycopy(keys, key, buckets[bucket], entry, keyLongs);
    buckets[bucket][entry + keyLongs] = 0;
    return entry;
  }

  private void makeRoom(int bucket, int entry) {
    int used = usedLongs[bucket];
    if (used == buckets[bucket].length) {
      int more = entryLongs * (1 + used / entryLongs / 4);
      buckets[bucket] = Arrays.copyOf(buckets[bucket], used + more);
      heapBytes += (long) Long.BYTES * more;
    }
    System.arraycopy(buckets[bucket], entry, buckets[bucket], entry + entryLongs, used - entry);
    usedLongs[bucket] += entryLongs;
  }

  /** A half that was not kept reads as zeros. */
  private String hex(long[] entries, int entry) {
    var hex = new StringBuilder(64).append("0".repeat(64 - 16 * keyLongs));
    for (int i = entry; i < entry + keyLongs; i++) {
      hex.append(HexFormat.of().toHexDigits(entries[i]));
    }
    return hex.toString();
  }

  private static long followers(long rank) {
    return rank >>> 32;
  }
}
