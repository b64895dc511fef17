package nostr.sluice.store.redis.failover;

import io.vertx.core.Future;
import io.vertx.redis.client.Response;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import nostr.sluice.store.redis.connection.RedisException;
import nostr.sluice.store.redis.connection.RedisTarget;
import nostr.sluice.store.redis.script.LuaScript;
import nostr.sluice.store.redis.topology.SlotMap;

/**
 * Tests a new {@link MasterConnections} with {@code lua/write_probe.lua}, and finds out whether
 * Redis is sharded.
 *
 * <p>Outside cluster mode, CROSSSLOT for two keys has two causes. A proxy in front of shards, as in
 * Redis Enterprise, then takes each key by itself. A cluster's node answers MOVED for some.
 */
record WriteProbe(
    RedisTarget target, SlotMap slotMap, Function<LuaScript.Call, Future<Response>> send) {
  /** Enough that some are on another node, in a cluster of two or more. */
  private static final int SAMPLE_KEYS = 16;

  /** Returns whether the keys of a call must share a hash tag. Fails if Redis takes no writes. */
  Future<Boolean> run() {
    if (target.mode() == RedisTarget.Mode.CLUSTER) {
      return probeEach(slotMap.keysOnEachMaster(prefix())).map(true);
    }
    return probe(List.of(prefix() + "{a}", prefix() + "{b}"))
        .map(false)
        .recover(
            error ->
                RedisException.replyIn(error).contains("CROSSSLOT")
                    ? probeEach(sampleKeys()).map(true).recover(WriteProbe::addModeHint)
                    : Future.failedFuture(error));
  }

  private Future<Response> probe(List<String> keys) {
    return send.apply(new LuaScript.Call(LuaScript.WRITE_PROBE, keys, List.of()));
  }

  private Future<?> probeEach(Collection<String> keys) {
    return Future.all(keys.stream().map(key -> probe(List.of(key))).toList());
  }

  private List<String> sampleKeys() {
    return IntStream.range(0, SAMPLE_KEYS).mapToObj(i -> prefix() + "{" + i + "}").toList();
  }

  private String prefix() {
    return target.key("probe:");
  }

  private static Future<Boolean> addModeHint(Throwable error) {
    return Future.failedFuture(
        RedisException.replyIn(error).startsWith("MOVED ")
            ? RedisException.withHint(error, "this is a cluster; set redis.mode to cluster")
            : error);
  }
}
