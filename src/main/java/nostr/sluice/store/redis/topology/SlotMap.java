package nostr.sluice.store.redis.topology;

import io.vertx.redis.client.impl.ZModem;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ThreadLocalRandom;
import nostr.sluice.store.redis.connection.RedisAddress;

/**
 * Which master holds which keys. Outside a cluster, one holds them all.
 *
 * @param byFirstSlot the master of each run of hash slots; the first run starts at 0
 * @param epoch rises with each failover under Sentinel, so that stale news can be told from fresh
 */
public record SlotMap(NavigableMap<Integer, RedisAddress> byFirstSlot, long epoch) {
  static final int SLOTS = 16_384;

  static SlotMap single(RedisAddress master, long epoch) {
    return new SlotMap(new TreeMap<>(Map.of(0, master)), epoch);
  }

  /** Redis Cluster's hash of a key: of the part in braces, if it has one. */
  public static int slot(String key) {
    return ZModem.generate(key);
  }

  /** The part of a key that is hashed: what its first braces hold, or else the whole key. */
  public static String tag(String key) {
    int open = key.indexOf('{');
    int close = key.indexOf('}', open);
    return open >= 0 && close > open + 1 ? key.substring(open + 1, close) : key;
  }

  public RedisAddress masterOf(String key) {
    return byFirstSlot.floorEntry(byFirstSlot.size() == 1 ? 0 : slot(key)).getValue();
  }

  /** One key on each master. They are random, so that no slot's trouble can stall every probe. */
  public Collection<String> keysOnEachMaster(String prefix) {
    int masters = Set.copyOf(byFirstSlot.values()).size();
    var keys = new HashMap<RedisAddress, String>();
    while (keys.size() < masters) {
      String key = prefix + "{" + ThreadLocalRandom.current().nextInt(Integer.MAX_VALUE) + "}";
      keys.putIfAbsent(masterOf(key), key);
    }
    return keys.values();
  }
}
