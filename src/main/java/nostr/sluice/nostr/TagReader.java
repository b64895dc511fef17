package nostr.sluice.nostr;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;

/**
 * Parses an event's tags. NIP-01 allows only strings, but strfry accepts any JSON after a tag's
 * name and value. So does this class, if the JSON is written as strfry would write it for the id.
 */
final class TagReader {
  static final String NOT_TAGS = "an event's tags are an array of arrays";

  /** Tags that cannot be checked. Its message is for the client. */
  static final class BadTagsException extends Exception {
    private static final long serialVersionUID = 1;

    BadTagsException(String flaw) {
      super(flaw, null, false, false);
    }
  }

  private TagReader() {}

  /** Starts at the first token of the tags. */
  static List<List<Object>> read(JsonParser json) throws IOException, BadTagsException {
    require(json.hasToken(JsonToken.START_ARRAY), NOT_TAGS);
    var tags = new ArrayList<List<Object>>();
    while (json.nextToken() != JsonToken.END_ARRAY) {
      require(json.hasToken(JsonToken.START_ARRAY), NOT_TAGS);
      var tag = new ArrayList<>(3);
      while (json.nextToken() != JsonToken.END_ARRAY) {
        require(
            tag.size() >= 2 || json.hasToken(JsonToken.VALUE_STRING),
            "an event's tags each have a string as their name and as their value");
        tag.add(value(json));
      }
      tags.add(tag);
    }
    return tags;
  }

  private static Object value(JsonParser json) throws IOException, BadTagsException {
    return switch (json.currentToken()) {
      case VALUE_STRING -> json.getText();
      case START_ARRAY -> array(json);
      case START_OBJECT -> object(json);
      case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> {
        require(
            hasOneSpelling(json),
            "an event's tags hold a number that relays write in different ways; use a string");
        yield new NostrJson.Literal(json.getText());
      }
      default -> new NostrJson.Literal(json.getText());
    };
  }

  private static Object array(JsonParser json) throws IOException, BadTagsException {
    var array = new ArrayList<>(0);
    while (json.nextToken() != JsonToken.END_ARRAY) {
      array.add(value(json));
    }
    return array;
  }

  /** strfry sorts the keys before it hashes them, and JavaScript does not. */
  private static Object object(JsonParser json) throws IOException, BadTagsException {
    var object = new TreeMap<String, Object>();
    for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
      require(
          object.ceilingKey(key) == null,
          "an event's tags hold an object with repeated or unsorted keys; use a string");
      json.nextToken();
      object.put(key, value(json));
    }
    return object;
  }

  /** An integer of 64 bits, or a decimal fraction in its shortest form. */
  private static boolean hasOneSpelling(JsonParser json) throws IOException {
    String text = json.getText();
    if (json.hasToken(JsonToken.VALUE_NUMBER_FLOAT)) {
      return !text.contains("E") && text.equals(Double.toString(json.getDoubleValue()));
    }
    BigInteger number = json.getBigIntegerValue();
    return number.bitLength() <= (number.signum() < 0 ? 63 : 64) && !text.equals("-0");
  }

  private static void require(boolean condition, String flaw) throws BadTagsException {
    if (!condition) {
      throw new BadTagsException(flaw);
    }
  }
}
