package nostr.sluice.proxy.descriptors;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;

/**
 * Pauses accepting while the event loops are behind. A connection is counted only when its loop
 * takes it, so a burst could use up the file descriptors first. It waits in the kernel's backlog
 * instead.
 */
public final class AcceptThrottle extends ChannelInboundHandlerAdapter {
  static final int MAX_QUEUED = 16;

  private static final String NAME = "acceptThrottle";

  private int queued;

  private AcceptThrottle() {}

  /** Installs one throttle, however many event loops share the listening socket. */
  public static void install(Channel listener) {
    listener.eventLoop().execute(() -> addIfAbsent(listener));
  }

  private static void addIfAbsent(Channel listener) {
    if (listener.isOpen() && listener.pipeline().get(NAME) == null) {
      listener.pipeline().addFirst(NAME, new AcceptThrottle());
    }
  }

  @Override
  public void channelRead(ChannelHandlerContext listener, Object accepted) {
    listener.fireChannelRead(accepted);
    if (accepted instanceof Channel socket && socket.isOpen()) {
      if (++queued == MAX_QUEUED) {
        listener.channel().config().setAutoRead(false);
      }
      // This task runs after the one that hands the socket to its loop.
      socket.eventLoop().execute(() -> listener.executor().execute(() -> taken(listener)));
    }
  }

  private void taken(ChannelHandlerContext listener) {
    if (queued-- == MAX_QUEUED) {
      listener.channel().config().setAutoRead(true);
    }
  }
}
