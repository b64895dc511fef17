package nostr.sluice.nostr;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Parses one client message in a single pass, skipping tags, content and filters.
 *
 * <p>Relays disagree about repeated fields, letter case, number forms and trailing text. A client
 * could evade a rule if Sluice read one kind and the relay another, so all such input is malformed.
 */
final class ClientMessageParser {
  private static final String NOT_A_MESSAGE =
      "a message is one JSON array that starts with a string";
  private static final List<String> FIELDS =
      List.of("id", "pubkey", "kind", "created_at", "tags", "content", "sig");

  private final byte[] utf8;
  private Verb verb = Verb.OTHER;
  private @Nullable String id;
  private @Nullable String pubkey;
  private int kind = -1;
  private long createdAt;
  private int objects;
  private int knownFields;
  private @Nullable Set<String> otherFields;
  private @Nullable String flaw;

  ClientMessageParser(byte[] utf8) {
    this.utf8 = utf8;
  }

  ClientMessage parse() {
    // Jackson decodes overlong sequences, which would let one field name pose as another.
    if (!Utf8Scanner.isValid(utf8)) {
      reject("the message is not UTF-8");
    }
    try (JsonParser json = NostrJson.parser(utf8)) {
      readMessage(json);
    } catch (StreamConstraintsException e) {
      reject("the message nests too deeply, or has an overlong name or number");
    } catch (IOException e) {
      reject(NOT_A_MESSAGE);
    }
    if (flaw != null) {
      return new ClientMessage.Malformed(verb, id, flaw);
    }
    return switch (verb) {
      case EVENT, AUTH -> eventMessage();
      case REQ, COUNT, NEG_OPEN -> new ClientMessage.WithFilters(verb, id, objects, utf8);
      default -> new ClientMessage.Plain(verb, id);
    };
  }

  private void readMessage(JsonParser json) throws IOException {
    String first = json.nextToken() == JsonToken.START_ARRAY ? json.nextTextValue() : null;
    if (first == null) {
      reject(NOT_A_MESSAGE);
      return;
    }
    verb = Verb.resembling(first);
    if (verb != Verb.OTHER && !verb.wire().equals(first)) {
      reject("write " + verb.wire() + " in capitals");
    }
    for (int index = 1; json.nextToken() != JsonToken.END_ARRAY; index++) {
      readElement(json, index);
      json.skipChildren();
    }
    if (json.nextToken() != null) {
      reject(NOT_A_MESSAGE);
    }
  }

  private void readElement(JsonParser json, int index) throws IOException {
    if (!verb.carriesEvent()) {
      objects += json.hasToken(JsonToken.START_OBJECT) ? 1 : 0;
      if (index == 1 && verb != Verb.OTHER && json.hasToken(JsonToken.VALUE_STRING)) {
        id = json.getText();
      }
    } else if (index == 1 && json.hasToken(JsonToken.START_OBJECT)) {
      for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
        readField(json, name);
      }
    } else {
      reject(verb.wire() + " takes exactly one event");
    }
  }

  private void readField(JsonParser json, String name) throws IOException {
    boolean integer = json.nextToken() == JsonToken.VALUE_NUMBER_INT;
    boolean text = json.hasToken(JsonToken.VALUE_STRING);
    if (!isFirstOfItsName(name)) {
      reject("the event repeats a field, or spells one in another letter case");
    } else if (text && name.equals("id")) {
      id = json.getText();
    } else if (text && name.equals("pubkey")) {
      pubkey = json.getText();
    } else if (integer && name.equals("kind") && json.getTextLength() <= 5) {
      kind = json.getIntValue();
    } else if (name.equals("created_at")) {
      createdAt = CreatedAtReader.read(json).orElse(0);
    }
    json.skipChildren();
  }

  private boolean isFirstOfItsName(String name) {
    int known = FIELDS.indexOf(name);
    if (known >= 0) {
      boolean first = (knownFields & (1 << known)) == 0;
      knownFields |= 1 << known;
      return first;
    }
    if (otherFields == null) {
      // This comparator folds case as Go's decoder does, which takes the Kelvin sign for a K.
      otherFields = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
      otherFields.addAll(FIELDS);
    }
    return otherFields.add(name);
  }

  private ClientMessage eventMessage() {
    if (id == null || !Hex.isLowerCase(id, 64)) {
      return new ClientMessage.Malformed(verb, id, "an event's id is 64 lower-case hex digits");
    }
    if (pubkey == null || !Hex.isLowerCase(pubkey, 64)) {
      return new ClientMessage.Malformed(verb, id, "an event's pubkey is 64 lower-case hex digits");
    }
    // NIP-01's range. Past it, a relay that keeps kinds in 16 bits would read another kind.
    if (kind < 0 || kind > Event.MAX_KIND) {
      return new ClientMessage.Malformed(
          verb, id, "an event's kind is a plain integer from 0 to " + Event.MAX_KIND);
    }
    return new ClientMessage.WithEvent(verb, id, pubkey, kind, createdAt, utf8);
  }

  /** Keeps the first flaw. Reading goes on, to find the id that the refusal must name. */
  private void reject(String reason) {
    if (flaw == null) {
      flaw = reason;
    }
  }
}
