package nostr.sluice.proxy.wire;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.timeout.IdleStateHandler;
import io.netty.util.ReferenceCountUtil;
import io.vertx.core.net.NetSocket;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledFuture;
import nostr.sluice.vertx.Sockets;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The WebSocket to the client or to the relay: a socket taken over from Vert.x at its upgrade. */
public final class WebSocketPeer extends ChannelInboundHandlerAdapter {
  /** How long a peer has to disconnect after a close frame. */
  private static final long LINGER_SECONDS = 5;

  private static final Logger LOG = LoggerFactory.getLogger(WebSocketPeer.class);

  private final ChannelHandlerContext socket;
  private final FrameWriter out;
  private Runnable onChange = () -> {};
  private ByteBuf input = Unpooled.EMPTY_BUFFER;
  private @Nullable ScheduledFuture<?> linger;
  private boolean discardsInput;
  private boolean ended;
  private boolean alive;

  private WebSocketPeer(NetSocket upgraded, boolean masked, boolean deflate) {
    ChannelPipeline pipeline = Sockets.of(upgraded).pipeline();
    if (pipeline.get(IdleStateHandler.class) != null) {
      pipeline.remove(IdleStateHandler.class);
    }
    Sockets.takeOver(upgraded, this);
    socket = pipeline.context(this);
    out = new FrameWriter(socket, masked, deflate);
    ended = !socket.channel().isActive();
  }

  public static WebSocketPeer client(NetSocket upgraded, boolean deflate) {
    return new WebSocketPeer(upgraded, false, deflate);
  }

  public static WebSocketPeer relay(NetSocket upgraded) {
    return new WebSocketPeer(upgraded, true, false);
  }

  /** Called when there is new input, when there is room for output again, and at the end. */
  public void onChange(Runnable listener) {
    onChange = listener;
  }

  /** What has arrived and is not consumed yet. It outlives the socket, until {@link #release}. */
  public ByteBuf input() {
    return input;
  }

  public FrameWriter out() {
    return out;
  }

  public boolean hasEnded() {
    return ended;
  }

  public void setPaused(boolean paused) {
    socket.channel().config().setAutoRead(discardsInput || !paused);
  }

  /** Sends a close frame, and goes on reading for a while. */
  public void close(WebSocketMessage frame) {
    out.send(frame);
    if (linger == null && !ended) {
      linger = socket.executor().schedule(this::abort, LINGER_SECONDS, SECONDS);
    }
  }

  /**
   * Sends a close frame and then a FIN. Closing the socket at once would reset it if the peer is
   * still sending, and a reset can destroy the last frames before the peer has read them.
   */
  public void closeAndShutdown(WebSocketMessage frame) {
    close(frame);
    if (!discardsInput) {
      discardsInput = true;
      setPaused(false);
      out.afterClose(((DuplexChannel) socket.channel())::shutdownOutput);
    }
  }

  /** Whether the socket is being closed, so that its input no longer matters. */
  public boolean discardsInput() {
    return discardsInput;
  }

  public void abort() {
    Sockets.abort(socket.channel());
  }

  /** Runs a task on the peer's event loop, but not before the loop has served its other sockets. */
  public ScheduledFuture<?> schedule(Duration delay, Runnable task) {
    return socket.executor().schedule(task, delay.toNanos(), NANOSECONDS);
  }

  /**
   * Runs a task on the peer's event loop, from any thread. Once the loop has stopped, it is lost.
   */
  public void execute(Runnable task) {
    try {
      socket.executor().execute(task);
    } catch (RejectedExecutionException stopped) {
      LOG.debug("A task came after the stop", stopped);
    }
  }

  public void markAlive() {
    alive = true;
  }

  /** Whether the peer sent or read anything since the last call, or was paused or not pingable. */
  public boolean pollAlive() {
    boolean wasAlive =
        alive || (!out.isFull() && (!socket.channel().config().isAutoRead() || out.isInFrame()));
    alive = false;
    return wasAlive;
  }

  /** Frees the input if all of it is consumed, so that an idle connection holds no buffer. */
  public void trimInput() {
    if (!input.isReadable() || discardsInput) {
      dropInput();
    } else if (input.refCnt() == 1) {
      input.discardSomeReadBytes();
    }
  }

  /** The bytes that are buffered for this peer, in both directions. */
  public long heldBytes() {
    return input.capacity() + out.heldBytes();
  }

  /** Closes the socket if it is still open, and frees all that is held for it. */
  public void release() {
    discardsInput = true;
    onChange = () -> {};
    dropInput();
    if (!ended) {
      out.abandon();
      abort();
    }
  }

  private void dropInput() {
    input.release();
    input = Unpooled.EMPTY_BUFFER;
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object bytes) {
    if (discardsInput || ended || !(bytes instanceof ByteBuf buffer)) {
      ReferenceCountUtil.release(bytes);
      return;
    }
    input = ByteToMessageDecoder.MERGE_CUMULATOR.cumulate(context.alloc(), input, buffer);
    onChange.run();
  }

  @Override
  public void channelWritabilityChanged(ChannelHandlerContext context) {
    if (context.channel().isWritable()) {
      alive = true;
      onChange.run();
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    ended = true;
    if (linger != null) {
      linger.cancel(false);
    }
    onChange.run();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (!(cause instanceof IOException) && !(cause.getCause() instanceof IOException)) {
      LOG.error("A connection failed", cause);
    }
    abort();
  }
}
