package nostr.sluice.plugin;

import io.vertx.core.json.DecodeException;
import io.vertx.core.json.Json;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.util.Optional;
import java.util.regex.Pattern;
import nostr.sluice.policy.verdict.Verdict;

/** A line from a plugin. */
record PluginResponse(JsonObject fields) {
  private static final Pattern PREFIX = Pattern.compile("[a-z-]+:");

  /** Empty for a line that is no JSON object, such as a stray print. */
  static Optional<PluginResponse> parse(String line) {
    try {
      return Json.decodeValue(line) instanceof JsonObject fields
          ? Optional.of(new PluginResponse(fields))
          : Optional.empty();
    } catch (DecodeException e) {
      return Optional.empty();
    }
  }

  /** Empty if the event may pass. Throws if this is no answer to the question. */
  Optional<Verdict.Refusal> verdictFor(PluginRequest request) throws IOException {
    if (!request.id().equals(fields.getValue("id"))) {
      throw new IOException("answered without the id of the event that it was asked about");
    }
    return switch (String.valueOf(fields.getValue("action"))) {
      case "accept" -> Optional.empty();
      case "reject" -> Optional.of(new Verdict.Blocked(reason(), true));
      case "shadowReject" -> Optional.of(new Verdict.SilentlyDropped());
      default ->
          throw new IOException(
              "answered with an action other than accept, reject or shadowReject");
    };
  }

  /** NIP-01 wants a prefix, which not every plugin gives. */
  private String reason() {
    String text =
        fields.getValue("msg") instanceof String msg && !msg.isBlank()
            ? msg
            : "this event is not accepted here";
    return PREFIX.matcher(text).lookingAt() ? text : "blocked: " + text;
  }
}
