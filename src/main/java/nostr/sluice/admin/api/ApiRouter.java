package nostr.sluice.admin.api;

import static io.vertx.core.Future.succeededFuture;
import static io.vertx.core.http.HttpMethod.DELETE;
import static io.vertx.core.http.HttpMethod.GET;
import static io.vertx.core.http.HttpMethod.POST;

import io.vertx.core.Future;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.Route;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.handler.BodyHandler;
import io.vertx.ext.web.handler.HttpException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Function;

/** The routes under {@code /api/}. Each request is authorized before anything else is checked. */
public final class ApiRouter {
  private static final String ALL_PATHS = "(?s)/api/.*";

  private final Function<String, Route> newRoute;
  private final BodyHandler body = BodyHandler.create(false).setBodyLimit(ApiParameters.MAX_BODY);
  private final Map<String, StringJoiner> methodsByPath = new LinkedHashMap<>();

  private ApiRouter(Function<String, Route> newRoute) {
    this.newRoute = newRoute;
  }

  /** {@code newRoute} adds a route for the paths that match a regular expression. */
  public static void addRoutes(Function<String, Route> newRoute, ApiContext sluice) {
    var api = new ApiRouter(newRoute);
    var status = new StatusHandler(sluice);
    var mostRefused = new MostRefusedHandler(sluice.metrics().refusals().mostRefused());
    var relayTime = new RelayTimeHandler(sluice);
    var bans = new BanHandler(sluice.bans(), sluice.config());
    var budgets = new BudgetHandler(sluice);
    var lookUps = new LookupHandler(sluice, budgets);

    newRoute
        .apply(ALL_PATHS)
        .handler(new ApiAuthorization(sluice.config()))
        .handler(ApiRouter::ignoreBodyHeaders)
        .failureHandler(ApiResponses::sendError);
    api.add(GET, "/api/status", none -> succeededFuture(status.get()));
    api.add(GET, "/api/limited", given -> succeededFuture(mostRefused.list(given)), "limit");
    api.add(GET, "/api/relay-time", given -> succeededFuture(relayTime.list(given)), "limit");
    api.add(GET, "/api/budget", lookUps::lookUp, "ip", "pubkey", "partial");
    api.add(DELETE, "/api/budget", budgets::reset, "ip", "pubkey");
    api.add(GET, "/api/bans", bans::list, "limit");
    api.add(POST, "/api/bans", bans::ban, BanHandler.TO_BAN);
    api.add(DELETE, "/api/bans", bans::lift, BanHandler.TO_LIFT);
    api.add(POST, "/api/reload", none -> sluice.reload().get().map(ReloadResult::toJson));
    newRoute.apply(ALL_PATHS).handler(api::refuseUnmatched);
  }

  private void add(
      HttpMethod method,
      String path,
      Function<ApiParameters, Future<? extends Record>> operation,
      String... parameters) {
    methodsByPath.computeIfAbsent(path, first -> new StringJoiner(", ")).add(method.name());
    newRoute
        .apply(path)
        .method(method)
        .handler(body)
        .handler(
            context ->
                operation
                    .apply(ApiParameters.of(context, List.of(parameters)))
                    .onComplete(document -> ApiResponses.send(context, document), context::fail));
  }

  /**
   * A body is always JSON, but BodyHandler would decode one from {@code curl -d} as a form. It
   * would also refuse an Expect header that it does not know.
   */
  private static void ignoreBodyHeaders(RoutingContext context) {
    context.request().headers().remove("Content-Type").remove("Expect");
    context.next();
  }

  private void refuseUnmatched(RoutingContext context) {
    StringJoiner methods = methodsByPath.get(context.request().path());
    if (methods == null) {
      throw new HttpException(404, "not found; try " + String.join(", ", methodsByPath.keySet()));
    }
    context.response().putHeader("Allow", methods.toString());
    throw new HttpException(405, "this path takes " + methods);
  }
}
