package nostr.sluice.admin.api;

import static io.vertx.core.Future.succeededFuture;
import static java.util.stream.Collectors.joining;

import io.vertx.core.Future;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.json.JsonObject;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Leads each request past the guard to its operation, and answers in JSON. */
public final class ApiRouter {
  private static final Logger LOG = LoggerFactory.getLogger(ApiRouter.class);

  private record Operation(
      String method,
      String path,
      List<String> parameters,
      Function<ApiParameters, Future<JsonObject>> action) {}

  private final ApiAuthorization guard;
  private final List<Operation> operations = new ArrayList<>();

  public ApiRouter(ApiContext replica) {
    guard = new ApiAuthorization(replica.config().get().admin().listen().host(), replica.config());
    var status = new StatusHandler(replica);
    var limited = new MostRefusedHandler(replica.metrics().mostRefused());
    var bans = new BanHandler(replica.bans(), replica.config());
    var budgets = new BudgetHandler(replica);
    on("GET", "status", call -> succeededFuture(status.json()));
    on("GET", "limited", call -> succeededFuture(limited.json(call)), "limit");
    on("GET", "budget", budgets::lookUp, "ip", "pubkey");
    on("DELETE", "budget", budgets::reset, "ip", "pubkey");
    on("GET", "bans", bans::list, "limit");
    on("POST", "bans", call -> succeededFuture(bans.ban(call)), "ip", "duration");
    on("DELETE", "bans", call -> succeededFuture(bans.lift(call)), "ip");
    on("POST", "reload", call -> replica.reload().get().map(ApiRouter::reloaded));
  }

  public void handle(HttpServerRequest request) {
    HttpServerResponse response = request.response().putHeader("Content-Type", "application/json");
    succeededFuture(request)
        .compose(this::perform)
        .otherwise(cause -> failed(cause, response))
        .onSuccess(json -> response.end(json.encode() + "\n"));
  }

  private void on(
      String method,
      String name,
      Function<ApiParameters, Future<JsonObject>> action,
      String... parameters) {
    operations.add(new Operation(method, "/api/" + name, List.of(parameters), action));
  }

  private Future<JsonObject> perform(HttpServerRequest request) {
    guard.check(request);
    List<Operation> here =
        operations.stream().filter(each -> each.path().equals(request.path())).toList();
    if (here.isEmpty()) {
      throw new ApiException(
          404,
          "not found; try "
              + operations.stream().map(Operation::path).distinct().collect(joining(", ")));
    }
    for (Operation operation : here) {
      if (operation.method().equals(request.method().name())) {
        return ApiParameters.read(request)
            .map(call -> call.taking(operation.parameters()))
            .compose(operation.action());
      }
    }
    String methods = here.stream().map(Operation::method).collect(joining(", "));
    request.response().putHeader("Allow", methods);
    throw new ApiException(405, "this path takes " + methods);
  }

  private static JsonObject reloaded(ReloadResult reload) {
    if (!reload.applied()) {
      throw new ApiException(
          422,
          "kept the old config, since the new one has problems:\n"
              + String.join("\n", reload.messages()));
    }
    return JsonObject.of("reloaded", true, "warnings", reload.messages());
  }

  private static JsonObject failed(Throwable cause, HttpServerResponse response) {
    if (!(cause instanceof ApiException problem)) {
      LOG.error("A request to the API failed", cause);
      return failed(new ApiException(500, "Sluice failed; its log says why"), response);
    }
    if (problem.status() == 401) {
      response.putHeader("WWW-Authenticate", "Bearer");
    }
    response.setStatusCode(problem.status());
    return JsonObject.of("error", problem.getMessage());
  }
}
