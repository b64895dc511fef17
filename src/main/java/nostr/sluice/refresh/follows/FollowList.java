package nostr.sluice.refresh.follows;

import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.stream.LongStream;
import nostr.sluice.nostr.Event;
import nostr.sluice.nostr.Hex;

/** A verified NIP-02 follow list, at 32 bytes for each key that it follows. */
final class FollowList {
  static final int KIND = 3;
  static final int LONGS_PER_KEY = 4;

  private final String id;
  private final long createdAt;
  private final long[] keys;

  /** Skips malformed keys, repeats, and the author's own key. */
  FollowList(Event event) {
    id = event.id();
    createdAt = event.createdAt();
    // A group tells keys apart by their second half, so two with the same one are a repeat.
    var seen = new HashSet<>(List.of(event.pubkey().substring(32)));
    LongStream.Builder longs = LongStream.builder();
    for (List<?> tag : event.tags()) {
      if (tag.size() > 1
          && tag.get(0).equals("p")
          && tag.get(1) instanceof String key
          && Hex.isKeyOrId(key)
          && seen.add(key.substring(32).toLowerCase(Locale.ROOT))) {
        for (int digit = 0; digit < key.length(); digit += 16) {
          longs.add(HexFormat.fromHexDigitsToLong(key, digit, digit + 16));
        }
      }
    }
    keys = longs.build().toArray();
  }

  long createdAt() {
    return createdAt;
  }

  int size() {
    return keys.length / LONGS_PER_KEY;
  }

  /** The followed keys, one after another. Do not change them. */
  long[] keys() {
    return keys;
  }

  long heapBytes() {
    return (long) Long.BYTES * keys.length;
  }

  /** NIP-01: the later one wins, and at the same time the one with the lower id. */
  boolean replaces(FollowList other) {
    return createdAt == other.createdAt ? id.compareTo(other.id) < 0 : createdAt > other.createdAt;
  }
}
