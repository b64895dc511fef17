package nostr.sluice.store.redis.topology;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import nostr.sluice.net.Endpoint;

/**
 * Which master holds which keys. Outside a cluster, one holds them all.
 *
 * @param byFirstSlot the master of each range of hash slots; the first range starts at 0
 * @param epoch rises with each failover under Sentinel, so that a stale answer can be recognised
 */
public record SlotMap(NavigableMap<Integer, Endpoint> byFirstSlot, long epoch) {
  static final int SLOTS = 16_384;

  private static final int[] CRC16_OF_BYTE = IntStream.range(0, 256).map(SlotMap::crc16).toArray();

  static SlotMap single(Endpoint master, long epoch) {
    return new SlotMap(new TreeMap<>(Map.of(0, master)), epoch);
  }

  /** A key's slot in Redis Cluster: the CRC-16/XMODEM of its hash tag, modulo the slots. */
  public static int slot(String key) {
    int crc = 0;
    for (byte next : hashTag(key).getBytes(UTF_8)) {
      crc = (crc << 8) ^ CRC16_OF_BYTE[((crc >> 8) ^ next) & 0xff];
    }
    return crc & (SLOTS - 1);
  }

  private static int crc16(int value) {
    int crc = value << 8;
    for (int bit = 0; bit < 8; bit++) {
      crc = (crc << 1) ^ ((crc & 0x8000) == 0 ? 0 : 0x1021);
    }
    return crc & 0xffff;
  }

  /** The part of a key that is hashed: what its first braces hold, or else the whole key. */
  public static String hashTag(String key) {
    int open = key.indexOf('{');
    int close = key.indexOf('}', open);
    return open >= 0 && close > open + 1 ? key.substring(open + 1, close) : key;
  }

  public Endpoint masterOf(String key) {
    return byFirstSlot.floorEntry(byFirstSlot.size() == 1 ? 0 : slot(key)).getValue();
  }

  /** One key on each master. They are random, so that no slot's trouble can stall every probe. */
  public Collection<String> keysOnEachMaster(String prefix) {
    int masters = Set.copyOf(byFirstSlot.values()).size();
    var keys = new HashMap<Endpoint, String>();
    while (keys.size() < masters) {
      String key = prefix + "{" + ThreadLocalRandom.current().nextInt(Integer.MAX_VALUE) + "}";
      keys.putIfAbsent(masterOf(key), key);
    }
    return keys.values();
  }
}
