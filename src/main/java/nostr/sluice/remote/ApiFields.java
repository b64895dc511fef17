package nostr.sluice.remote;

import static java.util.Objects.requireNonNullElse;

import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Reads times, optional texts and lists from the JSON that the API answers. */
final class ApiFields {
  private ApiFields() {}

  static Instant time(JsonObject object, String name) {
    return object.getInstant(name).truncatedTo(ChronoUnit.SECONDS);
  }

  static Optional<String> field(JsonObject object, String name) {
    return Optional.ofNullable(object.getString(name));
  }

  /** Empty if the field is null or missing. */
  static List<JsonObject> objects(JsonObject object, String name) {
    JsonArray array = requireNonNullElse(object.getJsonArray(name), new JsonArray());
    return IntStream.range(0, array.size()).mapToObj(array::getJsonObject).toList();
  }
}
