package nostr.sluice.proxy.inbound;

import io.netty.channel.Channel;
import io.netty.handler.ssl.SslHandler;
import io.vertx.core.Handler;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.net.SocketAddress;
import io.vertx.core.net.impl.ConnectionBase;
import java.util.Optional;
import java.util.function.Supplier;
import nostr.sluice.config.Config;
import nostr.sluice.net.IpAddress;
import nostr.sluice.policy.client.Client;
import nostr.sluice.proxy.descriptors.ConnectionSlots;
import nostr.sluice.proxy.memory.ConnectionMemoryBudget;
import nostr.sluice.vertx.Sockets;
import org.jspecify.annotations.Nullable;

/**
 * Takes a connection from its accept to its first request: counts it, reads its PROXY header, and
 * starts its TLS.
 */
public final class ConnectionSetup implements Handler<HttpConnection> {
  private final Supplier<Config> config;
  private final ConnectionMemoryBudget memory;
  private final ConnectionSlots slots;
  private final boolean proxyProtocol;
  private @Nullable ServerTls tls;

  public ConnectionSetup(
      Supplier<Config> config, ConnectionMemoryBudget memory, ConnectionSlots slots) {
    this.config = config;
    this.memory = memory;
    this.slots = slots;
    this.proxyProtocol = config.get().server().clientIp().proxyProtocol();
  }

  /** For the connections that come from now on. */
  public void useTls(ServerTls next) {
    tls = next;
  }

  @Override
  public void handle(HttpConnection http) {
    Channel socket = Sockets.of(http);
    var timeouts = new RequestTimeouts(socket, () -> config.get().server().timeouts());
    var connection =
        ClientConnection.open(socket, ownerOf(Sockets.peer(socket)), timeouts, memory, slots);
    timeouts.startHandshakeTimeout();
    if (proxyProtocol) {
      socket
          .pipeline()
          .addFirst(
              new ProxyProtocolDecoder(
                  source -> {
                    onProxyHeader(connection, source);
                    timeouts.startHandshakeTimeout();
                    startTls(connection, timeouts);
                  }));
    } else {
      startTls(connection, timeouts);
    }
  }

  private void onProxyHeader(ClientConnection connection, Optional<IpAddress> source) {
    Channel socket = connection.socket();
    source.ifPresent(
        address -> {
          socket
              .attr(ConnectionBase.REMOTE_ADDRESS_OVERRIDE)
              .set(SocketAddress.inetSocketAddress(0, address.toString()));
          if (config.get().server().clientIp().trusts(Sockets.peer(socket))) {
            connection.assignTo(ownerOf(address));
          }
        });
  }

  private void startTls(ClientConnection connection, RequestTimeouts timeouts) {
    if (tls != null && connection.socket().isOpen()) {
      SslHandler handler = tls.newHandler(connection::charge);
      timeouts.cancel();
      handler.handshakeFuture().addListener(done -> timeouts.startHandshakeTimeout());
      connection.socket().pipeline().addBefore(OnDemandRequestDecoder.NAME, "ssl", handler);
      connection.charge(ServerTls.ENGINE_BYTES);
    }
  }

  private String ownerOf(IpAddress address) {
    return Client.rangeOf(address, config.get().server().clientIp().ipv6Prefix()).toString();
  }
}
