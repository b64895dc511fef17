package nostr.sluice.proxy.inbound;

import io.netty.channel.Channel;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServer;
import io.vertx.core.net.SocketAddress;
import java.util.concurrent.CompletableFuture;
import nostr.sluice.proxy.descriptors.AcceptThrottle;
import nostr.sluice.vertx.Sockets;
import org.jspecify.annotations.Nullable;

/**
 * Opens and closes a port so that it accepts only while its server has an event loop. Vert.x binds
 * before it adds the loop, and removes the loop before it unbinds; a connection in between logs an
 * IllegalStateException. Create and use it only on that loop.
 */
public final class PortBinding {
  private final Vertx vertx;
  private final Context loop;
  private @Nullable Channel listener;

  public PortBinding(Vertx vertx) {
    this.vertx = vertx;
    this.loop = vertx.getOrCreateContext();
  }

  /** Succeeds with the port. The acceptor thread is blocked until the server is ready. */
  public Future<Integer> listen(HttpServer server, SocketAddress address) {
    var ready = new CompletableFuture<Void>();
    Sockets.acceptor(vertx).execute(ready::join);
    try {
      return server.listen(address).map(HttpServer::actualPort);
    } finally {
      ready.complete(null);
    }
  }

  /** Vert.x shows its listening socket only as the parent of a connection. */
  public void accepted(Channel socket) {
    if (listener == null) {
      listener = socket.parent();
      AcceptThrottle.install(listener);
    }
  }

  /** Call this before the server's shutdown. */
  public Future<Void> stopAccepting() {
    if (listener == null) {
      return Future.succeededFuture();
    }
    Promise<Void> closed = Promise.promise();
    listener.close().addListener(done -> loop.runOnContext(closed::complete));
    return closed.future();
  }
}
