package nostr.sluice.admin.api;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.json.DecodeException;
import io.vertx.core.json.JsonObject;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** The parameters of one request, from its query and its JSON body alike. */
record ApiParameters(Map<String, String> parameters) {
  private static final int MAX_BODY = 4096;

  static Future<ApiParameters> read(HttpServerRequest request) {
    Promise<Buffer> whole = Promise.promise();
    Buffer body = Buffer.buffer();
    request
        .exceptionHandler(broken -> whole.tryFail(new ApiException(400, "the request broke off")))
        .endHandler(end -> whole.tryComplete(body))
        .handler(
            part -> {
              if (body.length() + part.length() > MAX_BODY) {
                whole.tryFail(
                    new ApiException(413, "the body is longer than " + MAX_BODY + " bytes"));
              } else {
                body.appendBuffer(part);
              }
            });
    return whole.future().map(bytes -> of(request, bytes));
  }

  private static ApiParameters of(HttpServerRequest request, Buffer body) {
    var parameters = new HashMap<String, String>();
    BiConsumer<String, Object> add =
        (name, value) -> {
          if (parameters.put(name, String.valueOf(value).strip()) != null) {
            throw new ApiException(400, "a parameter is given twice");
          }
        };
    try {
      request.params().forEach(add::accept);
      if (body.length() > 0) {
        new JsonObject(body).getMap().forEach(add);
      }
    } catch (DecodeException e) {
      throw new ApiException(400, "the body is not a JSON object");
    } catch (IllegalArgumentException e) {
      throw new ApiException(400, "the query has a broken percent escape");
    }
    return new ApiParameters(parameters);
  }

  /** A mistyped name must not pass for one that was left out. */
  ApiParameters taking(List<String> names) {
    if (!names.containsAll(parameters.keySet())) {
      throw new ApiException(
          400,
          "unknown parameter; this takes "
              + (names.isEmpty() ? "none" : String.join(" and ", names)));
    }
    return this;
  }

  /**
   * The parser says what is wrong by an {@link IllegalArgumentException}. The value is not
   * repeated, as it may be a secret key.
   */
  <T> Optional<T> get(String name, Function<String, T> parser) {
    try {
      return Optional.ofNullable(parameters.get(name)).map(parser);
    } catch (IllegalArgumentException e) {
      throw new ApiException(400, name + " " + e.getMessage());
    }
  }

  <T> T require(String name, Function<String, T> parser) {
    return get(name, parser).orElseThrow(() -> new ApiException(400, name + " is missing"));
  }

  /** How many entries of a list are wanted. */
  int limit(int otherwise) {
    return get("limit", ApiParameters::positive).orElse(otherwise);
  }

  private static int positive(String text) {
    if (!text.matches("[1-9]\\d{0,8}")) {
      throw new IllegalArgumentException("must be a number from 1 up");
    }
    return Integer.parseInt(text);
  }
}
