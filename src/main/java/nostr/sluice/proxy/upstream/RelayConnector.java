package nostr.sluice.proxy.upstream;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.net.ClientSSLOptions;
import io.vertx.core.net.ConnectOptions;
import io.vertx.core.net.NetClient;
import io.vertx.core.net.NetSocket;
import java.io.IOException;
import nostr.sluice.config.Upstream;
import nostr.sluice.net.Endpoint;
import nostr.sluice.proxy.inbound.ClientConnection;
import nostr.sluice.vertx.Sockets;

/**
 * Opens a connection to the relay for one request, and counts it against the client's bounds. There
 * is no pool, because the relay may close an idle connection just as it is reused.
 */
public record RelayConnector(Vertx vertx, NetClient client) {
  public Future<NetSocket> connect(ProxiedRequest proxied) {
    ClientConnection connection = proxied.connection();
    if (!connection.socket().isOpen()) {
      return Future.failedFuture(new IOException("the client has left"));
    }
    Upstream relay = proxied.upstream();
    Endpoint endpoint = relay.endpoint();
    var options =
        new ConnectOptions().setHost(endpoint.host()).setPort(endpoint.port()).setSsl(relay.tls());
    options.setTimeout((int) Math.min(proxied.timeout().toMillis(), Integer.MAX_VALUE));
    if (relay.tls()) {
      options.setSslOptions(new ClientSSLOptions().setHostnameVerificationAlgorithm("HTTPS"));
    }
    // Do not connect during a read: the new socket could get the file descriptor of one that has
    // just been closed, and Netty's epoll loop would give it that socket's pending event.
    Promise<Void> afterReads = Promise.promise();
    vertx.runOnContext(afterReads::complete);
    Future<NetSocket> connecting = afterReads.future().compose(now -> client.connect(options));
    connection.trackRelaySocket(connecting.map(Sockets::of), relay.tls());

    Promise<NetSocket> inTime = Promise.promise();
    proxied.startTimeout(inTime);
    connecting.onComplete(
        socket -> {
          if (!Sockets.of(socket).isOpen()) {
            inTime.tryFail(new IOException("it closed the connection"));
          } else if (!inTime.tryComplete(socket)) {
            socket.close();
          }
        },
        inTime::tryFail);
    return inTime.future();
  }
}
