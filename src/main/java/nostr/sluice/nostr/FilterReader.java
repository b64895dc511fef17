package nostr.sluice.nostr;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/** Parses the filters of a REQ, COUNT or NEG-OPEN, which the first pass over a message skips. */
final class FilterReader {
  private FilterReader() {}

  /** Empty if a filter is not an object, or relays could read one of its fields differently. */
  static Optional<List<FilterSummary>> read(Verb verb, byte[] message) {
    var filters = new ArrayList<FilterSummary>();
    try (JsonParser json = NostrJson.parser(message)) {
      json.nextToken();
      json.nextToken();
      if (json.nextToken() != JsonToken.VALUE_STRING) {
        return Optional.empty();
      }
      while (json.nextToken() == JsonToken.START_OBJECT) {
        filters.add(filter(json));
      }
      // A NEG-OPEN goes on with its first message.
      boolean whole =
          verb == Verb.NEG_OPEN ? filters.size() == 1 : json.hasToken(JsonToken.END_ARRAY);
      return whole ? Optional.of(filters) : Optional.empty();
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  private static FilterSummary filter(JsonParser json) throws IOException {
    int inside = start(json) + 1;
    var limitAt = new FilterSummary.Span(inside, inside);
    var limit = OptionalInt.empty();
    boolean plain = true;
    var names = new HashSet<String>();
    List<Integer> kinds = List.of();
    int values = 0;
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      if (!names.add(name) || posesAs(name, "limit") || posesAs(name, "kinds")) {
        throw new IOException("ambiguous field");
      }
      json.nextToken();
      if (name.equals("limit")) {
        plain = count(json).isPresent();
        limit =
            json.currentToken().isNumeric() && json.getDoubleValue() >= 0
                ? OptionalInt.of((int) json.getDoubleValue())
                : OptionalInt.empty();
        int from = start(json);
        json.skipChildren().finishToken();
        int to =
            json.currentToken().isNumeric()
                ? from + json.getTextLength()
                : (int) json.currentLocation().getByteOffset();
        limitAt = new FilterSummary.Span(from, to);
      } else if (json.hasToken(JsonToken.START_ARRAY)) {
        var numbers = new ArrayList<Integer>();
        int listed = 0;
        for (; json.nextToken() != JsonToken.END_ARRAY; listed++) {
          count(json).ifPresent(numbers::add);
          json.skipChildren();
        }
        values += listed;
        kinds = name.equals("kinds") && numbers.size() == listed ? numbers : kinds;
      } else {
        json.skipChildren();
      }
    }
    return new FilterSummary(
        values, kinds, limit, plain, limitAt, !names.isEmpty(), names.contains("ids"));
  }

  private static boolean posesAs(String name, String field) {
    return name.equalsIgnoreCase(field) && !name.equals(field);
  }

  private static OptionalInt count(JsonParser json) throws IOException {
    boolean plain =
        json.hasToken(JsonToken.VALUE_NUMBER_INT)
            && json.getTextLength() <= 9
            && json.getIntValue() >= 0;
    return plain ? OptionalInt.of(json.getIntValue()) : OptionalInt.empty();
  }

  private static int start(JsonParser json) {
    return (int) json.currentTokenLocation().getByteOffset();
  }
}
