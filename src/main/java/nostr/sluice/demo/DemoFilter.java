package nostr.sluice.demo;

import static java.util.Objects.requireNonNull;

import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;

/** A NIP-01 filter. */
record DemoFilter(JsonObject conditions) {
  /** Throws for a wrong type now, and not while another client's event is being delivered. */
  DemoFilter {
    for (String name : conditions.fieldNames()) {
      if (name.matches("since|until")) {
        requireNonNull(conditions.getLong(name));
      } else if (name.matches("(?s)ids|authors|kinds|#.*")) {
        requireNonNull(conditions.getJsonArray(name));
      }
    }
  }

  boolean matches(JsonObject event) {
    return conditions.fieldNames().stream().allMatch(name -> matchesField(name, event));
  }

  long limit() {
    return conditions.getLong("limit", Long.MAX_VALUE);
  }

  private boolean matchesField(String name, JsonObject event) {
    return switch (name) {
      case "ids" -> contains(name, event.getValue("id"));
      case "authors" -> contains(name, event.getValue("pubkey"));
      case "kinds" -> contains(name, event.getValue("kind"));
      case "since" -> event.getLong("created_at") >= conditions.getLong(name);
      case "until" -> event.getLong("created_at") <= conditions.getLong(name);
      default ->
          !name.startsWith("#")
              || event.getJsonArray("tags").stream().anyMatch(tag -> hasTag(name, (JsonArray) tag));
    };
  }

  private boolean hasTag(String name, JsonArray tag) {
    return tag.size() > 1 && name.equals("#" + tag.getString(0)) && contains(name, tag.getValue(1));
  }

  private boolean contains(String name, Object value) {
    return conditions.getJsonArray(name).contains(value);
  }
}
