package nostr.sluice.store.redis.connection;

import io.netty.handler.flush.FlushConsolidationHandler;
import io.vertx.core.internal.net.NetSocketInternal;
import io.vertx.redis.client.RedisConnection;
import io.vertx.redis.client.impl.PooledRedisConnection;
import io.vertx.redis.client.impl.RedisStandaloneConnection;
import java.lang.reflect.Field;

/**
 * Sends the calls of one turn of the event loop in one write, which Redis then reads and answers in
 * one too. The client's own {@code batch} does not serve: one error hides which of the others ran.
 */
final class FlushBatching {
  private FlushBatching() {}

  /** The client does not hand out its socket. Every test with Redis fails if the field moves. */
  static void oncePerTurn(RedisConnection connection) {
    try {
      Field field = RedisStandaloneConnection.class.getDeclaredField("netSocket");
      field.setAccessible(true);
      var socket = (NetSocketInternal) field.get(((PooledRedisConnection) connection).actual());
      var pipeline = socket.channelHandlerContext().pipeline();
      pipeline.addBefore(
          socket.channelHandlerContext().name(), null, new FlushConsolidationHandler(64, true));
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("the Redis client has no socket where it had one", e);
    }
  }
}
