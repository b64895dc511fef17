package nostr.sluice.remote;

import static java.util.stream.Collectors.joining;
import static nostr.sluice.remote.ApiFields.field;
import static nostr.sluice.remote.ApiFields.time;

import io.vertx.core.json.JsonObject;
import java.util.StringJoiner;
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
}
