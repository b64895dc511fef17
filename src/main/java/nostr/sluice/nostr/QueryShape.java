package nostr.sluice.nostr;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.regex.Pattern;

/**
 * Describes a query without its values, such as {@code REQ {#t: 10, kinds: 1, limit}}. A list is
 * given by its length. Nothing in the text is the client's own, so it is safe to log.
 */
public final class QueryShape {
  private static final Pattern KNOWN_FIELD =
      Pattern.compile("ids|authors|kinds|since|until|limit|search|[#&][a-zA-Z]");
  private static final int MAX_SHAPES = 3;
  private static final int MAX_FIELDS = 12;

  private QueryShape() {}

  /** Filters of one shape are counted, as in {@code REQ 10 x {ids: 1}}. */
  public static String of(Verb verb, byte[] message) {
    var shapes = new LinkedHashMap<String, Integer>();
    int others = 0;
    try (JsonParser json = NostrJson.parser(message)) {
      json.nextToken();
      for (JsonToken next = json.nextToken(); next != null; next = json.nextToken()) {
        if (next != JsonToken.START_OBJECT) {
          json.skipChildren();
          continue;
        }
        String shape = filter(json);
        if (shapes.size() < MAX_SHAPES || shapes.containsKey(shape)) {
          shapes.merge(shape, 1, Integer::sum);
        } else {
          others++;
        }
      }
    } catch (IOException e) {
      return verb.wire();
    }
    var text = new StringJoiner(" ").add(verb.wire());
    shapes.forEach((shape, count) -> text.add(count == 1 ? shape : count + " x " + shape));
    return others == 0 ? text.toString() : text + " and " + others + " more";
  }

  private static String filter(JsonParser json) throws IOException {
    var fields = new TreeMap<String, String>();
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      String length = json.nextToken() == JsonToken.START_ARRAY ? ": " + length(json) : "";
      json.skipChildren();
      boolean named = fields.size() < MAX_FIELDS && KNOWN_FIELD.matcher(name).matches();
      fields.put(named ? name : "other", length);
    }
    var text = new StringJoiner(", ", "{", "}");
    fields.forEach((name, length) -> text.add(name + length));
    return text.toString();
  }

  private static int length(JsonParser list) throws IOException {
    int length = 0;
    for (; list.nextToken() != JsonToken.END_ARRAY; length++) {
      list.skipChildren();
    }
    return length;
  }
}
