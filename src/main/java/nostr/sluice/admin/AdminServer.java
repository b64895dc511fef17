package nostr.sluice.admin;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import java.util.Optional;
import nostr.sluice.admin.api.ApiRouter;
import nostr.sluice.metrics.Metrics;
import nostr.sluice.net.Endpoint;

/** Serves the admin port's routes. */
public final class AdminServer {
  private final Metrics metrics;
  private final Readiness readiness;
  private final Vertx vertx;
  private final ApiRouter api;

  public AdminServer(Vertx vertx, Metrics metrics, Readiness readiness, ApiRouter api) {
    this.vertx = vertx;
    this.metrics = metrics;
    this.readiness = readiness;
    this.api = api;
  }

  /** Returns the port. */
  public Future<Integer> listen(Endpoint endpoint) {
    var port = new AdminVerticle(endpoint, this::handle);
    return vertx.deployVerticle(port).map(deployed -> port.port());
  }

  private void handle(HttpServerRequest request) {
    HttpServerResponse response =
        request
            .response()
            .putHeader("Content-Type", "text/plain; charset=utf-8")
            .putHeader("Cache-Control", "no-store")
            .putHeader("X-Content-Type-Options", "nosniff")
            .putHeader("Cross-Origin-Resource-Policy", "same-origin");
    String path = String.valueOf(request.path());
    switch (path) {
      case "/healthz" -> response.end("ok\n");
      case "/readyz" -> {
        Optional<String> obstacle = readiness.notReadyReason();
        response.setStatusCode(obstacle.isEmpty() ? 200 : 503).end(obstacle.orElse("ok") + "\n");
      }
      case "/metrics" -> {
        response.putHeader("Content-Type", "text/plain; version=0.0.4; charset=utf-8");
        vertx
            .executeBlocking(metrics::scrape)
            .onComplete(response::end, cause -> response.setStatusCode(500).end());
      }
      default -> {
        if (path.startsWith("/api/")) {
          api.handle(request);
        } else if (!StatusPage.serve(request)) {
          response.setStatusCode(404).end("not found; try /, /metrics, /healthz or /readyz\n");
        }
      }
    }
  }
}
