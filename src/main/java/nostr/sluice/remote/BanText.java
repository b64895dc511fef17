package nostr.sluice.remote;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import nostr.sluice.policy.verdict.BanTarget;

/** The API's bans, in words. */
final class BanText {
  private BanText() {}

  /** One line that starts with what is banned. */
  static String of(JsonObject ban) {
    var line = new StringJoiner(", ", target(ban) + " ", "").add(end(ban));
    field(ban, "route").ifPresent(route -> line.add("on route " + route));
    if (ban.getBoolean("automatic", false)) {
      line.add(
          field(ban, "by").map(rule -> "automatic after refusals by " + rule).orElse("automatic"));
    } else {
      field(ban, "by").ifPresent(maker -> line.add("by " + maker));
    }
    return line + field(ban, "reason").map(": "::concat).orElse("");
  }

  static String target(JsonObject ban) {
    return BanTarget.TYPES.stream()
        .flatMap(type -> field(ban, type).map(value -> BanTarget.parse(type, value)).stream())
        .map(BanTarget::describe)
        .collect(joining());
  }

  static String end(JsonObject ban) {
    return ban.getBoolean("forever", false) ? "forever" : "until " + time(ban, "until");
  }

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
