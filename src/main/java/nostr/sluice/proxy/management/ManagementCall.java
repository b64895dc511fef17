package nostr.sluice.proxy.management;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.DecodeException;
import io.vertx.core.json.Json;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.Objects;
import java.util.function.UnaryOperator;
import nostr.sluice.policy.verdict.BanTarget;

/**
 * The body of a NIP-86 request. Its methods throw {@link IllegalArgumentException} for a bad one.
 */
record ManagementCall(String method, JsonArray params) {
  static final String MEDIA_TYPE = "application/nostr+json+rpc";

  static ManagementCall parse(Buffer body) {
    try {
      if (Json.decodeValue(body) instanceof JsonObject call
          && call.getValue("method") instanceof String method) {
        return new ManagementCall(
            method, call.getValue("params") instanceof JsonArray list ? list : new JsonArray());
      }
      throw new IllegalArgumentException("the body needs a method");
    } catch (DecodeException e) {
      throw new IllegalArgumentException("the body is not JSON", e);
    }
  }

  /** The first parameter, as one of {@link BanTarget#TYPES}. */
  BanTarget target(String type, UnaryOperator<BanTarget> check) {
    try {
      return check.apply(BanTarget.parse(type, param(0).strip()));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("the first parameter " + e.getMessage(), e);
    }
  }

  String reason() {
    return param(1);
  }

  private String param(int index) {
    return index < params.size() ? Objects.toString(params.getValue(index), "") : "";
  }
}
