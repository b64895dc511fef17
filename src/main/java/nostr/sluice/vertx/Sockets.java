package nostr.sluice.vertx;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.EventLoopGroup;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.internal.VertxInternal;
import io.vertx.core.internal.net.NetSocketInternal;
import io.vertx.core.net.NetSocket;
import io.vertx.core.net.impl.ConnectionBase;
import java.net.InetSocketAddress;
import nostr.sluice.net.IpAddress;

/** Gives access to the Netty channels under the connections of Vert.x. */
public final class Sockets {
  private Sockets() {}

  public static Channel of(HttpConnection connection) {
    return ((ConnectionBase) connection).channel();
  }

  public static Channel of(NetSocket socket) {
    return ((NetSocketInternal) socket).channelHandlerContext().channel();
  }

  /** Adds handlers, in this order, that get the socket's input before Vert.x does. */
  public static void addHandlers(NetSocket socket, ChannelHandler... handlers) {
    ChannelHandlerContext vertx = ((NetSocketInternal) socket).channelHandlerContext();
    for (ChannelHandler handler : handlers) {
      vertx.pipeline().addBefore(vertx.name(), null, handler);
    }
  }

  /**
   * Puts a handler in the place of Vert.x's own. That frees the 4 KiB which Vert.x holds for a
   * connection, but its server or client still closes the channel at a stop.
   */
  public static void takeOver(NetSocket socket, ChannelHandler handler) {
    ChannelHandlerContext vertx = ((NetSocketInternal) socket).channelHandlerContext();
    vertx.pipeline().replace(vertx.name(), null, handler);
  }

  /** The one thread that binds all ports and accepts their connections. */
  public static EventLoopGroup acceptor(Vertx vertx) {
    return ((VertxInternal) vertx).acceptorEventLoopGroup();
  }

  /** The address of the TCP peer, whatever a PROXY header says. */
  public static IpAddress peer(Channel socket) {
    return socket.remoteAddress() instanceof InetSocketAddress peer
        ? IpAddress.of(peer.getAddress().getAddress())
        : new IpAddress(0, 0);
  }

  /** Closes a socket at once. Vert.x and TLS would first wait for a peer that may never read. */
  public static void abort(Channel socket) {
    ChannelHandlerContext first = socket.pipeline().firstContext();
    if (first != null) {
      first.close();
    }
  }
}
