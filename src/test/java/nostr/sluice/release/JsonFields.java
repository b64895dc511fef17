package nostr.sluice.release;

import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** Flattens JSON into one line for each field, such as {@code routes[].name string}. */
final class JsonFields {
  private JsonFields() {}

  static List<String> withValues(JsonObject json) {
    return fields("", json, String::valueOf).distinct().sorted().toList();
  }

  static List<String> withTypes(JsonObject json) {
    return fields("", json, JsonFields::type).distinct().sorted().toList();
  }

  private static Stream<String> fields(String path, Object json, Function<Object, String> leaf) {
    if (json instanceof JsonObject object) {
      String prefix = path.isEmpty() ? "" : path + ".";
      return object.fieldNames().stream()
          .flatMap(name -> fields(prefix + name, object.getValue(name), leaf));
    }
    if (json instanceof JsonArray array) {
      return array.stream().flatMap(item -> fields(path + "[]", item, leaf));
    }
    return Stream.of(path + " " + leaf.apply(json));
  }

  private static String type(Object value) {
    if (value == null) {
      return "null";
    }
    return value instanceof Number ? "number" : value instanceof Boolean ? "boolean" : "string";
  }
}
