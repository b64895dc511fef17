package nostr.sluice.config.list;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.io.Reader;
import org.jspecify.annotations.Nullable;

/**
 * A list as JSON or JSON Lines. Entries are the strings of an array, the values of NIP-05's {@code
 * names}, and the fields that {@link ListFieldNames} knows. All must come from one source: the same
 * path, once the known names are left out of it. So {@code ipv4_cidrs} and {@code ipv6_cidrs} make
 * one list, and {@code allow} and {@code deny} do not.
 */
final class JsonListParser {
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .disable(StreamReadFeature.AUTO_CLOSE_SOURCE)
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA, JsonReadFeature.ALLOW_SINGLE_QUOTES)
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS, JsonReadFeature.ALLOW_YAML_COMMENTS)
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxStringLength(256 << 10)
                  .maxNameLength(1024)
                  .maxNestingDepth(32)
                  .build())
          .build();

  private final JsonParser json;
  private final ListEntryCollector collector;
  private @Nullable String source;

  /** Whether there was a place for entries, even an empty one. */
  private boolean hasList;

  /** The last key or address that stood where no entry is looked for. */
  private @Nullable String skipped;

  private JsonListParser(JsonParser json, ListEntryCollector collector) {
    this.json = json;
    this.collector = collector;
  }

  static void read(Reader text, ListEntryCollector collector) throws IOException {
    try (JsonParser json = JSON.createParser(text)) {
      var list = new JsonListParser(json, collector);
      try {
        list.documents();
      } catch (StreamConstraintsException e) {
        throw collector.stop(list.line(), "the JSON has too long a value, or is nested too deeply");
      } catch (JsonProcessingException e) {
        // The parser's own words may quote a secret.
        throw collector.stop(
            json.currentLocation().getLineNr(),
            "not valid JSON; is the file cut short, or is a comma or a quote missing?");
      }
    }
  }

  private void documents() throws IOException {
    while (json.nextToken() != null) {
      if (json.currentToken() == JsonToken.START_ARRAY) {
        array("", true);
      } else if (json.currentToken() == JsonToken.START_OBJECT) {
        entryObject("");
      } else {
        throw collector.stop(
            line(), "more text follows the JSON; keep each list in a file of its own");
      }
    }
    if (collector.entries() == 0 && !hasList && collector.report().problems().isEmpty()) {
      throw collector.stop(
          0, "is JSON with no array of entries, and no field such as pubkey or cidr");
    }
  }

  /** An object that has a key or an address must not pass without an entry. */
  private void entryObject(String path) throws IOException {
    long before = collector.entries();
    String outer = skipped;
    skipped = null;
    object(path);
    if (skipped != null && collector.entries() == before) {
      collector.problem(
          line(), skipped, "is not in a field that is known to hold an entry; use pubkey or ip");
    }
    skipped = outer;
  }

  private void object(String path) throws IOException {
    ListEntry entry = null;
    String other = null;
    boolean rangeEnd = false;
    int eventFields = 0;
    int line = line();
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      JsonToken value = json.nextToken();
      boolean known = ListFieldNames.holdsEntries(name);
      eventFields += name.equals("kind") || name.equals("tags") || name.equals("content") ? 1 : 0;
      skipped = ListEntry.resembles(name) ? name : skipped;
      if (name.equals("relays") || name.equals("nip46") || name.equals("tags")) {
        json.skipChildren();
      } else if (value == JsonToken.START_OBJECT && name.equals("names")) {
        names(path);
      } else if (value == JsonToken.START_OBJECT) {
        object(known ? path : path + "/" + name);
      } else if (value == JsonToken.START_ARRAY) {
        array(known ? path : path + "/" + name, known);
      } else if (ListFieldNames.endsRange(name) || (known && value.isNumeric())) {
        rangeEnd = true;
      } else if (value == JsonToken.VALUE_STRING && !known) {
        skipped = ListEntry.resembles(text()) ? text() : skipped;
      } else if (value == JsonToken.VALUE_STRING) {
        ListEntry found = ListEntry.tryParse(text()).orElse(null);
        if (found == null && ListEntry.resembles(text())) {
          collector.notAnEntry(line(), text());
        } else if (found == null) {
          other = text().isEmpty() ? other : text();
        } else if (entry != null && !entry.equals(found)) {
          collector.problem(
              line(), name, "is a second entry in one object; keep the one that is meant");
        } else {
          entry = found;
        }
      }
    }
    if (eventFields == 3) {
      throw collector.stop(
          line,
          "this is a Nostr event, which may mean its author or the keys in its tags; save the keys"
              + " alone");
    } else if (rangeEnd
        && entry instanceof ListEntry.Range single
        && single.range().bits() == 128) {
      throw collector.stop(line, "a range takes two fields here; write it in one, as 192.0.2.0/24");
    } else if (entry != null) {
      add(entry, path);
    } else if (other != null) {
      collector.notAnEntry(line, other);
    }
  }

  private void names(String path) throws IOException {
    hasList = true;
    while (json.nextFieldName() != null) {
      json.nextToken();
      required(path + "/names");
    }
  }

  /** Under an unknown name, an array is a list if any of its strings resembles an entry. */
  private void array(String path, boolean known) throws IOException {
    boolean isList = known;
    String other = null;
    hasList |= known;
    while (json.nextToken() != JsonToken.END_ARRAY) {
      JsonToken item = json.currentToken();
      if (item == JsonToken.START_OBJECT) {
        entryObject(path);
      } else if (item == JsonToken.START_ARRAY && !isList) {
        array(path + "/[]", false);
      } else if (isList || ListEntry.resembles(text()) || ListEntry.tryParse(text()).isPresent()) {
        isList = true;
        required(path);
      } else {
        other = text();
      }
    }
    // An empty array at the top may be the list, but an API's report of no errors is not.
    hasList |= other == null && path.lastIndexOf('/') == 0 && !path.matches("/(errors|messages)");
    if (isList && other != null) {
      collector.notAnEntry(line(), other);
    }
  }

  private void required(String path) throws IOException {
    if (json.currentToken().isStructStart()) {
      throw collector.stop(line(), "a key or an address belongs here, not an array or an object");
    }
    ListEntry entry = ListEntry.tryParse(text()).orElse(null);
    if (entry == null) {
      collector.notAnEntry(line(), text());
    } else {
      add(entry, path);
    }
  }

  private void add(ListEntry entry, String path) {
    if (source != null && !source.equals(path)) {
      throw collector.stop(
          line(),
          "entries stand under both %s and %s; keep only the list that is meant"
              .formatted(shown(source), shown(path)));
    }
    source = path;
    collector.add(entry);
  }

  private static String shown(String path) {
    return path.isEmpty() ? "the top level" : ListEntryCollector.quoted(path.substring(1));
  }

  private String text() throws IOException {
    return json.getText().strip();
  }

  private int line() {
    return json.currentTokenLocation().getLineNr();
  }
}
