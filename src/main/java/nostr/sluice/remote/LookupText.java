package nostr.sluice.remote;

import static nostr.sluice.remote.BanText.field;
import static nostr.sluice.remote.BanText.objects;
import static nostr.sluice.remote.BanText.time;

import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The API's look-up, in words. */
record LookupText(JsonObject lookUp, Consumer<String> lines) {
  void print() {
    lines.accept(field(lookUp, "pubkey").or(() -> field(lookUp, "ip")).orElse(""));
    section("Groups", lookUp.getJsonArray("groups").stream().map(Object::toString));
    section("Banned", Stream.ofNullable(lookUp.getJsonObject("ban")).map(BanText::of));
    section("Recent refusals", objects(lookUp, "refusals").stream().map(LookupText::refusal));
    section("Addresses", objects(lookUp, "addresses").stream().map(LookupText::address));
    section("Budgets in use", objects(lookUp, "routes").stream().flatMap(LookupText::budgets));
    lines.accept("");
    JsonObject remedy = lookUp.getJsonObject("remedy");
    if (remedy != null) {
      lines.accept(remedy.getString("words"));
      caution(remedy).ifPresent(lines);
    } else if (lookUp.getJsonArray("refusals") == null) {
      lines.accept(
          "No ban or budget stops it. Refusals and addresses are unknown, since admin.recent_refusals is off.");
    } else {
      lines.accept("Nothing that Sluice remembers stops it.");
    }
  }

  private void section(String heading, Stream<String> entries) {
    List<String> all = entries.toList();
    if (!all.isEmpty()) {
      lines.accept("");
      lines.accept(heading + ":");
      all.forEach(entry -> lines.accept("  " + entry));
    }
  }

  private static String refusal(JsonObject refusal) {
    return "%s  %d× %s%s from %s%s, by %s on route %s: %s"
        .formatted(
            time(refusal, "last"),
            refusal.getLong("count"),
            refusal.getString("type"),
            field(refusal, "kind").map(" of kind "::concat).orElse(""),
            refusal.getString("ip"),
            evidence(refusal),
            refusal.getString("rule"),
            refusal.getString("route"),
            refusal.getString("reason"));
  }

  private static String address(JsonObject address) {
    JsonObject ban = address.getJsonObject("ban");
    return "%s  %s%s%s"
        .formatted(
            time(address, "last"),
            address.getString("ip"),
            evidence(address),
            ban == null ? "" : ", BANNED: " + BanText.of(ban));
  }

  private static Stream<String> budgets(JsonObject route) {
    return objects(route, "rules").stream()
        .filter(
            rule -> rule.getLong("left") != null && rule.getLong("left") < rule.getLong("burst"))
        .map(
            rule ->
                "%s%s on route %s: %d of %d left"
                    .formatted(
                        rule.getString("name"),
                        field(rule, "kind").map(" for kind "::concat).orElse(""),
                        route.getString("name"),
                        rule.getLong("left"),
                        rule.getLong("burst")));
  }

  private static String evidence(JsonObject entry) {
    return field(entry, "evidence").map(word -> " (key " + word + ")").orElse("");
  }

  private static Optional<String> caution(JsonObject remedy) {
    return field(remedy, "evidence")
        .filter(word -> !word.equals("authenticated"))
        .map(
            word ->
                "The key is only " + word + ", not authenticated: the sender may be someone else.");
  }
}
