package nostr.sluice.admin.api;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import io.vertx.core.json.Json;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.handler.HttpException;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes the API's documents and errors as JSON. */
final class ApiResponses {
  private static final Logger LOG = LoggerFactory.getLogger(ApiRouter.class);
  private static final ObjectMapper JSON =
      new ObjectMapper()
          .setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
          .registerModule(
              new SimpleModule().addSerializer(Instant.class, ToStringSerializer.instance));

  record ErrorJson(String error) {}

  private ApiResponses() {}

  /** Writes on a worker thread, since a list can be long and Jackson's first use is slow. */
  static void send(RoutingContext context, Record document) {
    context.response().putHeader("Content-Type", "application/json");
    context
        .vertx()
        .executeBlocking(() -> JSON.writeValueAsString(document) + "\n", false)
        .onComplete(context::end, context::fail);
  }

  static void sendError(RoutingContext context) {
    // BodyHandler fails with 200 when the connection breaks.
    int status = Math.max(context.statusCode(), 400);
    if (status == 500) {
      LOG.error("A request to the API failed", context.failure());
    } else if (status == 401) {
      context.response().putHeader("WWW-Authenticate", "Bearer");
    }
    if (!context.response().ended()) {
      context.response().setStatusCode(status).putHeader("Content-Type", "application/json");
      context.end(Json.encode(new ErrorJson(message(status, context.failure()))) + "\n");
    }
  }

  private static String message(int status, @Nullable Throwable failure) {
    if (failure instanceof HttpException refusal) {
      return refusal.getPayload();
    }
    return switch (status) {
      case 413 -> "the body is longer than " + ApiParameters.MAX_BODY + " bytes";
      case 500 -> "Sluice failed; its log says why";
      default -> "the request broke off";
    };
  }
}
