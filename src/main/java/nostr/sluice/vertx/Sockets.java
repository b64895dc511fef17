package nostr.sluice.vertx;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.internal.net.NetSocketInternal;
import io.vertx.core.net.NetSocket;
import io.vertx.core.net.impl.ConnectionBase;
import java.net.InetSocketAddress;
import nostr.sluice.net.IpAddress;

/** The Netty channels under Vert.x's connections. */
public final class Sockets {
  private Sockets() {}

  public static Channel of(HttpConnection connection) {
    return ((ConnectionBase) connection).channel();
  }

  public static Channel of(NetSocket socket) {
    return ((NetSocketInternal) socket).channelHandlerContext().channel();
  }

  /** The other end, whatever a PROXY header says. */
  public static IpAddress peer(Channel socket) {
    return socket.remoteAddress() instanceof InetSocketAddress peer
        ? IpAddress.of(peer.getAddress().getAddress())
        : new IpAddress(0, 0);
  }

  /** Closes it now. Vert.x and TLS would first wait for a peer that may never read. */
  public static void abort(Channel socket) {
    ChannelHandlerContext first = socket.pipeline().firstContext();
    if (first != null) {
      first.close();
    }
  }
}
