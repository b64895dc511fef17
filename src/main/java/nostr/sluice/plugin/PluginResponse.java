package nostr.sluice.plugin;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.Optional;
import java.util.regex.Pattern;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/** A line from a plugin. Its fields take any type, since a wrong type must not hide an answer. */
record PluginResponse(@Nullable Object id, @Nullable Object action, @Nullable Object msg) {
  private static final Pattern PREFIX = Pattern.compile("[a-z-]+:");
  private static final ObjectMapper JSON =
      JsonMapper.builder()
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
          .build();

  /** Empty for a line that is not a JSON object, such as debug output. */
  static Optional<PluginResponse> parse(String line) {
    try {
      return JSON.readTree(line) instanceof ObjectNode fields
          ? Optional.of(JSON.treeToValue(fields, PluginResponse.class))
          : Optional.empty();
    } catch (JsonProcessingException notJson) {
      return Optional.empty();
    }
  }

  /** Empty if the event may pass. Throws if this line does not answer the request. */
  Optional<Verdict.Refusal> verdictFor(PluginRequest request) throws IOException {
    if (!request.id().equals(id)) {
      throw new IOException("answered without the id of the event that it was asked about");
    }
    return switch (String.valueOf(action)) {
      case "accept" -> Optional.empty();
      case "reject" -> Optional.of(new Verdict.Blocked("plugin", reason(), true));
      case "shadowReject" -> Optional.of(new Verdict.SilentlyDropped());
      default ->
          throw new IOException(
              "answered with an action other than accept, reject or shadowReject");
    };
  }

  /** Adds the prefix that NIP-01 requires, if the plugin gave none. */
  private String reason() {
    String text =
        msg instanceof String given && !given.isBlank() ? given : "this event is not accepted here";
    return PREFIX.matcher(text).lookingAt() ? text : "blocked: " + text;
  }
}
