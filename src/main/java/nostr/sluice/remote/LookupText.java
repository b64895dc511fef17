package nostr.sluice.remote;

import static nostr.sluice.remote.ApiFields.field;
import static nostr.sluice.remote.ApiFields.objects;
import static nostr.sluice.remote.ApiFields.time;

import io.vertx.core.json.JsonObject;
import java.util.ArrayList;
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
    gaps().forEach(lines);
    JsonObject remedy = lookUp.getJsonObject("remedy");
    if (remedy == null) {
      lines.accept("Nothing that Sluice knows of stops it.");
    } else {
      lines.accept(remedy.getString("words"));
      caution(remedy).ifPresent(lines);
    }
  }

  /** What the look-up could not see. */
  private List<String> gaps() {
    var gaps = new ArrayList<String>();
    if (lookUp.getBoolean("partial", false)) {
      gaps.add("Redis is down, so the budgets are unknown.");
    }
    Integer replicas = lookUp.getInteger("replicas");
    gaps.add(
        replicas == null
            ? "No refusals are kept, since admin.recent_refusals is off."
            : "Replicas that answered: "
                + replicas
                + ". Each knows the last day, since its start.");
    if (field(lookUp, "pubkey").isPresent() && objects(lookUp, "addresses").isEmpty()) {
      gaps.add("The key's address is unknown. Ask the user for it, and look that up too.");
    }
    return gaps;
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
                "%s%s on route %s: %d of %d left%s"
                    .formatted(
                        rule.getString("name"),
                        field(rule, "kind").map(" for kind "::concat).orElse(""),
                        route.getString("name"),
                        rule.getLong("left"),
                        rule.getLong("burst"),
                        rule.getString("action").equals("shadow") ? ", but it only counts" : ""));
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
