package nostr.sluice.proxy.inbound;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.timeout.IdleStateEvent;
import io.netty.handler.timeout.IdleStateHandler;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import nostr.sluice.config.Timeouts;
import org.jspecify.annotations.Nullable;

/**
 * Closes a connection that takes too long to send its PROXY header or the head of its next request,
 * even if bytes keep arriving, and one that is idle in the middle of a request.
 */
final class RequestTimeouts {
  private final Channel socket;
  private final Supplier<Timeouts> timeouts;
  private @Nullable Future<?> timer;

  RequestTimeouts(Channel socket, Supplier<Timeouts> timeouts) {
    this.socket = socket;
    this.timeouts = timeouts;
  }

  void startHandshakeTimeout() {
    cancel();
    if (socket.isOpen()) {
      long millis = timeouts.get().handshake().toMillis();
      timer = socket.eventLoop().schedule(() -> socket.close(), millis, MILLISECONDS);
    }
  }

  void cancel() {
    if (timer != null) {
      timer.cancel(false);
      timer = null;
    }
  }

  /** Vert.x's own idle timeout is fixed when the port opens, so it would miss a reload. */
  void startIdleTimeout() {
    cancel();
    ChannelPipeline pipeline = socket.pipeline();
    if (pipeline.get(IdleStateHandler.class) != null) {
      pipeline.remove(IdleStateHandler.class);
    }
    pipeline.addFirst(
        new IdleStateHandler(0, 0, timeouts.get().idle().toMillis(), MILLISECONDS) {
          @Override
          protected void channelIdle(ChannelHandlerContext context, IdleStateEvent event) {
            context.close();
          }
        });
  }
}
