package nostr.sluice.store.redis.script;

import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.redis.client.Response;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongSupplier;
import nostr.sluice.store.redis.connection.RedisException;
import nostr.sluice.store.redis.connection.RedisHealthListener;
import nostr.sluice.store.redis.connection.RedisTarget;
import nostr.sluice.store.redis.topology.SlotMap;
import org.jspecify.annotations.Nullable;

/**
 * Runs the scripts in {@code lua/}. It puts the key prefix before each key, and the time before the
 * arguments.
 *
 * @param clock in ms; without one, the time is Redis's own, on which all replicas agree
 */
public record ScriptClient(
    RedisTarget target,
    Function<LuaScript.Call, Future<Response>> sender,
    RedisHealthListener listener,
    @Nullable LongSupplier clock) {

  /** An argument that is a {@link Buffer} is sent as it is, and any other as text. */
  public Future<Response> run(LuaScript script, List<String> keys, List<?> args) {
    var prefixed = new ArrayList<String>(keys.size());
    keys.forEach(key -> prefixed.add(target.key(key)));
    var encoded = new ArrayList<Buffer>(args.size() + 1);
    encoded.add(Buffer.buffer(clock == null ? "" : Long.toString(clock.getAsLong())));
    for (Object arg : args) {
      encoded.add(arg instanceof Buffer bytes ? bytes : Buffer.buffer(arg.toString()));
    }
    return sender
        .apply(new LuaScript.Call(script, prefixed, encoded))
        .onFailure(cause -> RedisException.badKeyIn(cause).ifPresent(listener::badKey));
  }

  /**
   * If Redis is sharded, the keys of a call must share this. Sharing a slot is not enough, since a
   * proxy in front of shards may hash in its own way.
   */
  public String hashTag(String key) {
    return SlotMap.hashTag(target.key(key));
  }
}
