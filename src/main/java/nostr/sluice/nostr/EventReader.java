package nostr.sluice.nostr;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Parses an event's tags, content and signature, which the first pass over a message skips. */
final class EventReader {
  /**
   * @param event null unless its tags, content and signature could be read
   * @param flaw why its id and signature cannot be checked, in words that name the field
   */
  record Result(@Nullable Event event, @Nullable String flaw) {}

  private @Nullable List<List<Object>> tags;
  private @Nullable String content;
  private @Nullable String sig;
  private OptionalLong createdAt = OptionalLong.empty();
  private boolean createdAtIsFloat;

  private EventReader() {}

  static Result read(ClientMessage.WithEvent head, byte[] message) {
    var reader = new EventReader();
    try (JsonParser json = NostrJson.parser(message)) {
      reader.readFields(json);
    } catch (TagReader.BadTagsException e) {
      return new Result(null, e.getMessage());
    } catch (IOException e) {
      // The first pass took the syntax, and skipped the strings without measuring them.
      return new Result(null, "an event's content or tags hold a string that is too long to read");
    }
    return reader.result(head, message.length);
  }

  private void readFields(JsonParser json) throws IOException, TagReader.BadTagsException {
    while (json.nextToken() != JsonToken.START_OBJECT) {
      json.finishToken();
    }
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      boolean text = json.nextToken() == JsonToken.VALUE_STRING;
      switch (name) {
        case "tags" -> tags = TagReader.read(json);
        case "content" -> content = text ? json.getText() : null;
        case "sig" -> sig = text ? json.getText() : null;
        case "created_at" -> {
          createdAt = CreatedAtReader.read(json);
          createdAtIsFloat = json.hasToken(JsonToken.VALUE_NUMBER_FLOAT);
        }
        default -> {}
      }
      json.skipChildren();
    }
  }

  private Result result(ClientMessage.WithEvent head, int messageBytes) {
    if (tags == null) {
      return new Result(null, TagReader.NOT_TAGS);
    }
    if (content == null) {
      return new Result(null, "an event's content is a string");
    }
    if (sig == null) {
      return new Result(null, "an event's sig is a string of 128 hex digits");
    }
    long seconds = createdAt.orElse(0);
    var event =
        new Event(head.id(), head.pubkey(), seconds, head.kind(), tags, content, sig, messageBytes);
    if (createdAt.isEmpty()) {
      return new Result(event, "an event's created_at is a whole number of seconds, below 2^63");
    }
    // Its signer may have hashed the number as it is written, which relays do not.
    if (createdAtIsFloat && !event.hasValidId()) {
      return new Result(event, "an event's created_at is hashed as a plain integer");
    }
    return new Result(event, null);
  }
}
