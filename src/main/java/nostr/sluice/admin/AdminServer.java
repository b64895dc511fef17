package nostr.sluice.admin;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.HostAndPort;
import io.vertx.ext.web.Route;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.Optional;
import nostr.sluice.admin.api.ApiContext;
import nostr.sluice.admin.api.ApiRouter;
import nostr.sluice.net.Endpoint;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The routes of the admin port: health, metrics, the API and the status page. */
public final class AdminServer {
  private static final Logger LOG = LoggerFactory.getLogger(AdminServer.class);

  private final Router router;

  private AdminServer(Vertx vertx, ApiContext sluice) {
    router = Router.router(vertx);
    route("/healthz").handler(context -> context.end("ok\n"));
    route("/readyz").handler(context -> readiness(context, sluice.notReadyReason().get()));
    route("/metrics")
        .blockingHandler(
            context ->
                context
                    .response()
                    .putHeader("Content-Type", "text/plain; version=0.0.4; charset=utf-8")
                    .end(sluice.metrics().scrape()));
    ApiRouter.addRoutes(this::route, sluice);
    route(StatusPage.PATHS).handler(StatusPage::serve);
    router.route().handler(context -> context.fail(404)).failureHandler(AdminServer::fail);
  }

  /** Opens the port, and returns its number. */
  public static Future<Integer> listen(Vertx vertx, Endpoint endpoint, ApiContext sluice) {
    var verticle = new AdminVerticle(endpoint, new AdminServer(vertx, sluice)::handle);
    return vertx.deployVerticle(verticle).map(deployed -> verticle.port());
  }

  /**
   * Matches the path as it was sent, so that each route has one spelling. Otherwise {@code
   * /metrics/../api/status} would reach the API through a proxy that only exposes the metrics.
   */
  private Route route(String regex) {
    return router.routeWithRegex(regex).useNormalizedPath(false);
  }

  private void handle(HttpServerRequest request) {
    // The router requires a valid Host, which a simple health check may not send.
    String host = request.getHeader("Host");
    if (host == null || HostAndPort.parseAuthority(host, -1) == null) {
      request.headers().set("Host", "unknown.invalid");
    }
    // Set here, since the router refuses a target such as * before it runs any handler.
    request
        .response()
        .putHeader("Content-Type", "text/plain; charset=utf-8")
        .putHeader("Cache-Control", "no-store")
        .putHeader("X-Content-Type-Options", "nosniff")
        .putHeader("Cross-Origin-Resource-Policy", "same-origin");
    router.handle(request);
  }

  private static void readiness(RoutingContext context, Optional<String> problem) {
    context
        .response()
        .setStatusCode(problem.isEmpty() ? 200 : 503)
        .end(problem.orElse("ok") + "\n");
  }

  private static void fail(RoutingContext context) {
    int status = context.statusCode();
    if (status == 500) {
      LOG.error("A request to the admin port failed", context.failure());
    }
    context
        .response()
        .setStatusCode(status)
        .end(status == 404 ? "not found; try /, /metrics, /healthz or /readyz\n" : "");
  }
}
