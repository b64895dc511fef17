package nostr.sluice.admin.api;

import io.vertx.core.json.DecodeException;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.handler.HttpException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import nostr.sluice.limit.WordList;

/** The parameters of one request, from both its query and its JSON body. */
record ApiParameters(Map<String, String> parameters) {
  static final int MAX_BODY = 4096;

  /** Refuses a name that is not {@code known}, so that a typo does not count as leaving one out. */
  static ApiParameters of(RoutingContext context, List<String> known) {
    var parameters = new HashMap<String, String>();
    BiConsumer<String, Object> add =
        (name, value) -> {
          if (parameters.put(name, String.valueOf(value).strip()) != null) {
            throw new HttpException(400, "a parameter is given twice");
          }
        };
    try {
      context.request().params().forEach(add::accept);
      if (!context.body().isEmpty()) {
        Map<String, Object> body = new JsonObject(context.body().buffer()).getMap();
        body.values().removeIf(Objects::isNull);
        body.forEach(add);
      }
    } catch (DecodeException e) {
      throw new HttpException(400, "the body is not a JSON object");
    } catch (IllegalArgumentException e) {
      throw new HttpException(400, "the query has a broken percent escape");
    }
    if (!known.containsAll(parameters.keySet())) {
      String names = known.isEmpty() ? "none" : WordList.and(known.stream());
      throw new HttpException(400, "unknown parameter; this takes " + names);
    }
    return new ApiParameters(parameters);
  }

  /**
   * The parser throws {@link IllegalArgumentException} for a bad value. The error does not repeat
   * the value, which may be a secret key.
   */
  <T> Optional<T> get(String name, Function<String, T> parser) {
    try {
      return Optional.ofNullable(parameters.get(name)).map(parser);
    } catch (IllegalArgumentException e) {
      throw new HttpException(400, name + " " + e.getMessage());
    }
  }

  <T> T require(String name, Function<String, T> parser) {
    return get(name, parser).orElseThrow(() -> new HttpException(400, name + " is missing"));
  }

  /** The largest number of entries to return in a list. */
  int limit(int defaultLimit) {
    return get("limit", ApiParameters::positive).orElse(defaultLimit);
  }

  private static int positive(String text) {
    if (!text.matches("[1-9]\\d{0,8}")) {
      throw new IllegalArgumentException("must be a number from 1 up");
    }
    return Integer.parseInt(text);
  }
}
