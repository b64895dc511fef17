package nostr.sluice.proxy.inbound;

import io.netty.channel.Channel;
import io.netty.handler.ssl.SslHandler;
import io.vertx.core.Handler;
import io.vertx.core.http.HttpConnection;
import java.util.function.Supplier;
import nostr.sluice.config.Config;
import nostr.sluice.net.IpAddress;
import nostr.sluice.policy.client.Client;
import nostr.sluice.proxy.descriptors.ConnectionSlots;
import nostr.sluice.proxy.memory.ConnectionMemoryBudget;
import nostr.sluice.vertx.Sockets;
import org.jspecify.annotations.Nullable;

/** Prepares an accepted connection: counts it, reads its PROXY header, and starts its TLS. */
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

  /** Applies to the connections that are accepted from now on. */
  public void useTls(ServerTls next) {
    tls = next;
  }

  @Override
  public void handle(HttpConnection http) {
    Channel socket = Sockets.of(http);
    var timeouts = new RequestTimeouts(socket, () -> config.get().server().timeouts());
    var connection =
        new ClientConnection(socket, ownerOf(Sockets.peer(socket)), timeouts, memory, slots);
    timeouts.startHandshakeTimeout();
    if (proxyProtocol) {
      var decoder =
          new ProxyProtocolDecoder(
              source -> {
                source.ifPresent(address -> onProxyHeader(connection, address));
                timeouts.startHandshakeTimeout();
                startTls(connection, timeouts);
              });
      socket.pipeline().addFirst(decoder);
    } else {
      startTls(connection, timeouts);
    }
  }

  private void onProxyHeader(ClientConnection connection, IpAddress source) {
    connection.setProxyHeaderSource(source);
    if (config.get().server().clientIp().trusts(Sockets.peer(connection.socket()))) {
      connection.assignTo(ownerOf(source));
    }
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
