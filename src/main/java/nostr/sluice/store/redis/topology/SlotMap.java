package nostr.sluice.store.redis.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toSet;

import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import nostr.sluice.net.Endpoint;

/**
 * Which master holds which keys. Outside a cluster, one holds them all.
 *
 * @param byFirstSlot the master of each range of hash slots, if it has one; the first range starts
 *     at 0
 * @param epoch rises with each failover under Sentinel, so that a stale answer can be recognised
 */
public record SlotMap(NavigableMap<Integer, Optional<Endpoint>> byFirstSlot, long epoch) {
  public static final SlotMap EMPTY = new SlotMap(new TreeMap<>(Map.of(0, Optional.empty())), 0);

  static final int SLOTS = 16_384;

  private static final int[] CRC16_OF_BYTE = IntStream.range(0, 256).map(SlotMap::crc16).toArray();

  static SlotMap single(Endpoint master, long epoch) {
    return new SlotMap(new TreeMap<>(Map.of(0, Optional.of(master))), epoch);
  }

  /** A key's slot in Redis Cluster: the CRC-16/XMODEM of its hash tag, modulo the slots. */
  public static int slot(String key) {
    int crc = 0;
    for (byte next : hashTag(key).getBytes(UTF_8)) {
      crc = (crc << 8) ^ CRC16_OF_BYTE[((crc >> 8) ^ next) & 0xff];
    }
    return crc & (SLOTS - 1);
  }

  /** The part of a key that is hashed: what its first braces hold, or else the whole key. */
  public static String hashTag(String key) {
    int open = key.indexOf('{');
    int close = key.indexOf('}', open);
    return open >= 0 && close > open + 1 ? key.substring(open + 1, close) : key;
  }

  public Optional<Endpoint> masterOf(String key) {
    return masterOfSlot(byFirstSlot.size() == 1 ? 0 : slot(key));
  }

  public Set<Endpoint> masters() {
    return byFirstSlot.values().stream().flatMap(Optional::stream).collect(toSet());
  }

  /** Whether every slot has a master. */
  public boolean isComplete() {
    return !byFirstSlot.containsValue(Optional.<Endpoint>empty());
  }

  /** A key on one of the masters. It is random, so that no slot's trouble can stall every probe. */
  public String keyOn(Endpoint master, String prefix) {
    while (true) {
      String key = prefix + "{" + ThreadLocalRandom.current().nextInt(Integer.MAX_VALUE) + "}";
      if (masterOf(key).equals(Optional.of(master))) {
        return key;
      }
    }
  }

  /**
   * Gives each slot to the master that an answer names, if that master is confirmed or the slot has
   * none. So an answer that is stale or incomplete takes no slot from a master that works.
   */
  public SlotMap updatedBy(SlotMap answer, Predicate<Endpoint> isConfirmed) {
    var firstSlots = new TreeSet<>(byFirstSlot.keySet());
    firstSlots.addAll(answer.byFirstSlot.keySet());
    var updated = new TreeMap<Integer, Optional<Endpoint>>();
    for (int slot : firstSlots) {
      Optional<Endpoint> named = answer.masterOfSlot(slot);
      Optional<Endpoint> master =
          named.filter(isConfirmed).or(() -> masterOfSlot(slot)).or(() -> named);
      if (updated.isEmpty() || !updated.lastEntry().getValue().equals(master)) {
        updated.put(slot, master);
      }
    }
    return new SlotMap(updated, updated.equals(answer.byFirstSlot) ? answer.epoch : epoch);
  }

  private Optional<Endpoint> masterOfSlot(int slot) {
    return byFirstSlot.floorEntry(slot).getValue();
  }

  private static int crc16(int value) {
    int crc = value << 8;
    for (int bit = 0; bit < 8; bit++) {
      crc = (crc << 1) ^ ((crc & 0x8000) == 0 ? 0 : 0x1021);
    }
    return crc & 0xffff;
  }
}
