package nostr.sluice.plugin;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonRawValue;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.List;
import nostr.sluice.net.IpAddress;
import nostr.sluice.policy.client.Client;
import org.jspecify.annotations.Nullable;

/**
 * The line that a plugin in strfry's format gets for each event.
 *
 * @param event the event as JSON
 * @param authed a key that the client proved for this relay; the event's author if possible
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
record StrfryRequest(
    String type,
    @JsonRawValue String event,
    long receivedAt,
    String sourceType,
    String sourceInfo,
    @Nullable String authed) {
  private static final ObjectMapper JSON = new ObjectMapper();

  /** Jackson's first use is slow, so it must not happen on an event loop. */
  static void warmUp() {
    new StrfryRequest("", "", 0, "", "", "").toJson();
  }

  /** Leaves the event empty, so that a queued request holds only one copy of it. */
  static StrfryRequest withoutEvent(Client client, String author) {
    IpAddress source = client.address();
    List<String> keys = client.trustedKeys();
    String authed = keys.contains(author) ? author : keys.stream().findFirst().orElse(null);
    return new StrfryRequest(
        "new",
        "",
        Instant.now().getEpochSecond(),
        source.isV4() ? "IP4" : "IP6",
        source.toString(),
        authed);
  }

  StrfryRequest withEvent(String json) {
    return new StrfryRequest(type, json, receivedAt, sourceType, sourceInfo, authed);
  }

  String toJson() {
    try {
      return JSON.writeValueAsString(this);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }
}
