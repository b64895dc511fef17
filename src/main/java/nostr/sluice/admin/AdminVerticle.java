package nostr.sluice.admin;

import io.netty.channel.Channel;
import io.netty.util.AttributeKey;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.VerticleBase;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.SocketAddress;
import nostr.sluice.net.Endpoint;
import nostr.sluice.policy.client.Client;
import nostr.sluice.proxy.descriptors.ConnectionSlots;
import nostr.sluice.proxy.descriptors.DescriptorBudget;
import nostr.sluice.proxy.inbound.PortBinding;
import nostr.sluice.vertx.Sockets;
import org.jspecify.annotations.Nullable;

/** Listens on the admin port, and bounds its connections to the file descriptors kept for it. */
final class AdminVerticle extends VerticleBase {
  private static final int IPV6_PREFIX = 64;
  private static final AttributeKey<ConnectionSlots.Slot> SLOT =
      AttributeKey.valueOf("sluice.slot");

  private final ConnectionSlots slots =
      new ConnectionSlots(DescriptorBudget.adminConnections(), "the admin port is full");
  private final Endpoint endpoint;
  private final Handler<HttpServerRequest> router;
  private @Nullable PortBinding binding;
  private volatile int port;

  AdminVerticle(Endpoint endpoint, Handler<HttpServerRequest> router) {
    this.endpoint = endpoint;
    this.router = router;
  }

  @Override
  public Future<?> start() {
    var opened = new PortBinding(vertx);
    binding = opened;
    HttpServer server =
        vertx
            .createHttpServer(
                new HttpServerOptions().setHttp2ClearTextEnabled(false).setIdleTimeout(120))
            .connectionHandler(
                connection -> {
                  opened.accepted(Sockets.of(connection));
                  takeSlot(connection);
                })
            .requestHandler(this::handle);
    return opened
        .listen(server, SocketAddress.inetSocketAddress(endpoint.port(), endpoint.host()))
        .onSuccess(bound -> port = bound);
  }

  @Override
  public Future<?> stop() {
    return binding == null ? Future.succeededFuture() : binding.stopAccepting();
  }

  int port() {
    return port;
  }

  private void takeSlot(HttpConnection connection) {
    Channel socket = Sockets.of(connection);
    ConnectionSlots.Slot slot = slots.acquire(owner(socket), () -> Sockets.abort(socket));
    socket.attr(SLOT).set(slot);
    socket.closeFuture().addListener(closed -> slot.release());
  }

  /** Marks the connection as used, since a full port closes the one that was idle longest. */
  private void handle(HttpServerRequest request) {
    Channel socket = Sockets.of(request.connection());
    socket.attr(SLOT).get().assign(owner(socket), true);
    router.handle(request);
  }

  private static String owner(Channel socket) {
    return Client.rangeOf(Sockets.peer(socket), IPV6_PREFIX).toString();
  }
}
