package nostr.sluice.proxy;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.net.SocketAddress;
import java.time.Duration;
import nostr.sluice.config.Config;
import nostr.sluice.config.TlsSettings;
import nostr.sluice.limit.HeapBudget;
import nostr.sluice.net.Endpoint;
import nostr.sluice.policy.engine.PolicyEngine;
import nostr.sluice.proxy.descriptors.ConnectionSlots;
import nostr.sluice.proxy.descriptors.DescriptorBudget;
import nostr.sluice.proxy.inbound.ConnectionSetup;
import nostr.sluice.proxy.inbound.PortBinding;
import nostr.sluice.proxy.inbound.ServerTls;
import nostr.sluice.proxy.management.ManagementEndpoint;
import nostr.sluice.proxy.memory.ConnectionMemoryBudget;
import nostr.sluice.proxy.queue.RouteQueues;
import nostr.sluice.proxy.routing.RouteTable;
import nostr.sluice.proxy.session.SessionRegistry;
import nostr.sluice.proxy.upgrade.ClientHandshake;
import nostr.sluice.proxy.upstream.RelayConnector;
import nostr.sluice.vertx.Sockets;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The server of the client port on one event loop. Create and use it only on that loop. */
public final class ProxyServer {
  private static final Logger LOG = LoggerFactory.getLogger(ProxyServer.class);

  /** The number of event loops. Each gets its share of the bounds. */
  public static final int LOOPS = Runtime.getRuntime().availableProcessors();

  private final Vertx vertx;
  private final Config config;
  private final PortBinding port;
  private final ConnectionMemoryBudget memory;
  private final ConnectionSetup setup;
  private final SessionRegistry sessions;
  private final HttpServer server;

  public ProxyServer(
      Vertx vertx,
      RouteTable routeTable,
      PolicyEngine engine,
      RouteQueues queues,
      ManagementEndpoint management) {
    this.vertx = vertx;
    config = routeTable.config();
    port = new PortBinding(vertx);
    memory =
        new ConnectionMemoryBudget(
            () -> HeapBudget.forConnections(routeTable.config().policy().listBytes()) / LOOPS);
    var slots =
        new ConnectionSlots(
            Math.max(1, DescriptorBudget.clientConnections() / LOOPS),
            "file descriptors are short; a higher limit (ulimit -n) makes more room");
    setup = new ConnectionSetup(routeTable::config, memory, slots);
    if (config.server().tls() != null) {
      useCertificate(config.server().tls(), config.server().timeouts().handshake());
    }
    sessions =
        new SessionRegistry(
            vertx, engine, queues, memory, () -> routeTable.config().server().timeouts().idle());
    var connector = new RelayConnector(vertx, vertx.createNetClient());

    var handshake = new ClientHandshake(connector, sessions);
    server =
        vertx
            .createHttpServer(options())
            .connectionHandler(
                connection -> {
                  port.accepted(Sockets.of(connection));
                  setup.handle(connection);
                })
            .exceptionHandler(cause -> LOG.debug("A connection failed before its request", cause))
            .requestHandler(
                new AdmissionHandler(routeTable, engine, connector, handshake, management));
  }

  /** Succeeds with the port that was bound. */
  public Future<Integer> listen() {
    Endpoint endpoint = config.server().listen();
    SocketAddress address =
        endpoint.port() == 0
            ? SocketAddress.sharedRandomPort(1, endpoint.host())
            : SocketAddress.inetSocketAddress(endpoint.port(), endpoint.host());
    return port.listen(server, address);
  }

  /** New connections get this certificate. */
  public void useCertificate(TlsSettings tls, Duration handshakeTimeout) {
    setup.useTls(new ServerTls(vertx, tls, handshakeTimeout));
  }

  /** Applies a reloaded config to the open connections. */
  public void applyReload() {
    memory.resize();
    sessions.applyReload();
  }

  /** Stops accepting, and succeeds when the last connection has ended or its time is up. */
  public Future<Void> drain(Duration period) {
    sessions.drain(period);
    long millis = period.plus(SessionRegistry.GRACE).plusSeconds(1).toMillis();
    return port.stopAccepting().compose(closed -> server.shutdown(millis, MILLISECONDS));
  }

  /** The PROXY protocol and TLS are left to {@link ConnectionSetup}. */
  private static HttpServerOptions options() {
    return new HttpServerOptions()
        .setHttp2ClearTextEnabled(false)
        .setPerFrameWebSocketCompressionSupported(false)
        .setPerMessageWebSocketCompressionSupported(false)
        .setAcceptBacklog(4096);
  }
}
