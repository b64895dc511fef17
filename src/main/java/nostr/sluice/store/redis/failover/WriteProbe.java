package nostr.sluice.store.redis.failover;

import io.vertx.core.Future;
import io.vertx.redis.client.Response;
import java.util.List;
import java.util.stream.IntStream;
import nostr.sluice.store.redis.connection.PipelinedConnection;
import nostr.sluice.store.redis.connection.RedisException;
import nostr.sluice.store.redis.connection.RedisTarget;
import nostr.sluice.store.redis.script.LuaScript;

/**
 * Tests a new connection to a master with {@code lua/write_probe.lua}, and finds out whether Redis
 * is sharded.
 *
 * <p>Outside cluster mode, CROSSSLOT for two keys has two causes. A proxy in front of shards, as in
 * Redis Enterprise, then takes each key by itself. A cluster's node answers MOVED for some.
 */
record WriteProbe(RedisTarget target, PipelinedConnection connection) {
  /** Enough that some are on another node, in a cluster of two or more. */
  private static final int SAMPLE_KEYS = 16;

  static String prefix(RedisTarget target) {
    return target.key("probe:");
  }

  /**
   * Returns whether the keys of a call must share a hash tag. Fails if Redis takes no writes.
   *
   * @param clusterKey in a cluster, a key that the master should hold
   */
  Future<Boolean> run(String clusterKey) {
    if (target.mode() == RedisTarget.Mode.CLUSTER) {
      return probe(clusterKey).map(true).recover(WriteProbe::passIfSlotIsMoving);
    }
    return probe(key("a"), key("b"))
        .map(false)
        .recover(
            error ->
                RedisException.replyIn(error).contains("CROSSSLOT")
                    ? probeSampleKeys().map(true).recover(WriteProbe::addModeHint)
                    : Future.failedFuture(error));
  }

  /** Runs it by its source and then by its hash, since an ACL may lack either command. */
  private Future<Response> probe(String... keys) {
    var call = new LuaScript.Call(LuaScript.WRITE_PROBE, List.of(keys), List.of());
    return connection.send(call.request(true)).compose(ran -> connection.send(call.request(false)));
  }

  private Future<?> probeSampleKeys() {
    return Future.all(
        IntStream.range(0, SAMPLE_KEYS).mapToObj(i -> probe(key(Integer.toString(i)))).toList());
  }

  private String key(String hashTag) {
    return prefix(target) + "{" + hashTag + "}";
  }

  /** Only the master of a slot answers ASK, and only while the cluster works. */
  private static Future<Boolean> passIfSlotIsMoving(Throwable error) {
    return RedisException.replyIn(error).startsWith("ASK ")
        ? Future.succeededFuture(true)
        : Future.failedFuture(error);
  }

  private static Future<Boolean> addModeHint(Throwable error) {
    return Future.failedFuture(
        RedisException.replyIn(error).startsWith("MOVED ")
            ? RedisException.withHint(error, "this is a cluster; set redis.mode to cluster")
            : error);
  }
}
