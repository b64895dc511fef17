package nostr.sluice.proxy;

import static java.util.Objects.requireNonNullElse;

import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.net.HostAndPort;
import java.util.List;
import nostr.sluice.config.ClientIpSettings;
import nostr.sluice.config.Config;
import nostr.sluice.nostr.RelayUrl;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.engine.PolicyEngine;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.request.RequestType;
import nostr.sluice.policy.verdict.Verdict;
import nostr.sluice.proxy.address.RequestOrigin;
import nostr.sluice.proxy.header.ProxyHeaders;
import nostr.sluice.proxy.http.HttpTransfer;
import nostr.sluice.proxy.inbound.ClientConnection;
import nostr.sluice.proxy.inbound.ErrorResponses;
import nostr.sluice.proxy.management.ManagementEndpoint;
import nostr.sluice.proxy.routing.LiveRoute;
import nostr.sluice.proxy.routing.RequestPath;
import nostr.sluice.proxy.routing.RouteTable;
import nostr.sluice.proxy.upgrade.ClientHandshake;
import nostr.sluice.proxy.upstream.ProxiedRequest;
import nostr.sluice.proxy.upstream.RelayConnector;
import nostr.sluice.proxy.upstream.RelayRequestHeaders;
import nostr.sluice.proxy.wire.OverloadCause;
import org.jspecify.annotations.Nullable;

/** Checks each request on the client port, finds its route, and acts on the engine's verdict. */
record AdmissionHandler(
    RouteTable routeTable,
    PolicyEngine engine,
    RelayConnector connector,
    ClientHandshake handshake,
    ManagementEndpoint management)
    implements Handler<HttpServerRequest> {

  @Override
  public void handle(HttpServerRequest request) {
    ClientConnection.of(request).beginRequest(request);
    if (request.method().equals(HttpMethod.CONNECT)) {
      ErrorResponses.text(request, 405, "invalid: this is not a tunnel");
      return;
    }
    String host;
    RequestPath path;
    try {
      host = host(request);
      path = new RequestPath(requireNonNullElse(request.path(), ""));
    } catch (IllegalArgumentException e) {
      ErrorResponses.text(request, 400, "invalid: bad Host header or path");
      return;
    }
    routeTable
        .find(host, path)
        .ifPresentOrElse(
            route -> admit(proxiedRequest(request, route, path)),
            () -> ErrorResponses.text(request, 404, "no relay at this address"));
  }

  /** The name in the Host header. Only HTTP/1.0 may leave that header out. */
  private static @Nullable String host(HttpServerRequest request) {
    List<String> hosts = request.headers().getAll("Host");
    if (hosts.isEmpty() && request.version() == HttpVersion.HTTP_1_0) {
      return null;
    }
    if (hosts.size() != 1 || HostAndPort.parseAuthority(hosts.get(0), -1) == null) {
      throw new IllegalArgumentException();
    }
    return RelayUrl.host(hosts.get(0)).orElseThrow(IllegalArgumentException::new);
  }

  private ProxiedRequest proxiedRequest(
      HttpServerRequest request, LiveRoute route, RequestPath path) {
    Config config = routeTable.config();
    ClientIpSettings clientIp = config.server().clientIp();
    var origin =
        RequestOrigin.of(request, ClientConnection.of(request).proxyHeaderSource(), clientIp);
    return new ProxiedRequest(
        request,
        route,
        origin,
        new Client(origin.address(), clientIp.ipv6Prefix(), origin.isProxy()),
        path.forRelay(route.settings()) + (request.query() == null ? "" : "?" + request.query()),
        RelayRequestHeaders.of(request.headers(), origin, route.settings(), clientIp),
        config.server().timeouts().relay());
  }

  private void admit(ProxiedRequest proxied) {
    HttpServerRequest request = proxied.request();
    ClientConnection connection = proxied.connection();
    connection.assignTo(proxied.client().ip());
    if (!connection.admitsRequest()) {
      ErrorResponses.unavailable(request, OverloadCause.DESCRIPTORS);
      return;
    }
    RequestType type =
        ProxyHeaders.isWebSocketUpgrade(request) ? RequestType.CONNECT : RequestType.HTTP;
    LiveRoute route = proxied.route();
    var admission = AdmissionRequest.of(proxied.client(), type, 0);
    proxied.origin().warning().ifPresent(route.metrics()::warn);
    Future<Verdict> decided =
        type == RequestType.CONNECT
            ? engine.connect(route, admission, proxied.clientClosed())
            : engine.decide(route, admission);
    decided.onSuccess(
        verdict -> {
          route.metrics().record(admission, verdict);
          if (!connection.socket().isOpen()) {
            return;
          }
          if (verdict instanceof Verdict.Refusal refusal) {
            ErrorResponses.refuse(request, refusal);
          } else if (type == RequestType.CONNECT) {
            handshake.begin(proxied);
          } else if (!management.handle(proxied, connector)) {
            HttpTransfer.forward(proxied, connector);
          }
        });
  }
}
