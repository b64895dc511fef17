package nostr.sluice.vertx;

import io.netty.handler.flush.FlushConsolidationHandler;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.internal.VertxInternal;
import io.vertx.core.net.NetSocket;
import io.vertx.redis.client.RedisConnection;
import io.vertx.redis.client.impl.PooledRedisConnection;
import io.vertx.redis.client.impl.RedisStandaloneConnection;
import java.lang.reflect.Field;
import java.net.InetAddress;

/** The two things that a connection to Redis needs, and that Vert.x has no public API for. */
public final class RedisClientInternals {
  private RedisClientInternals() {}

  /**
   * Sends the calls of one turn of the event loop in one write, which Redis then answers in one
   * too. The client's own {@code batch} does not serve: one error hides which of the others ran.
   * Every test with Redis fails if the private field moves.
   */
  public static void batchFlushes(RedisConnection connection) {
    try {
      Field field = RedisStandaloneConnection.class.getDeclaredField("netSocket");
      field.setAccessible(true);
      var socket = (NetSocket) field.get(((PooledRedisConnection) connection).actual());
      Sockets.addHandlers(socket, new FlushConsolidationHandler(64, true));
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("the Redis client has no socket where it had one", e);
    }
  }

  /**
   * Looks up a name as a connection does. The public {@code DnsClient} ignores the hosts file, and
   * the JDK's resolver blocks and caches a container's old address for longer.
   */
  public static Future<String> resolve(Vertx vertx, String host) {
    return ((VertxInternal) vertx).nameResolver().resolve(host).map(InetAddress::getHostAddress);
  }
}
