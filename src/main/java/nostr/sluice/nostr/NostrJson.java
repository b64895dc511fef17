package nostr.sluice.nostr;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.StreamReadConstraints;
import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/** Makes the strict JSON parser for Nostr messages, and writes JSON as event ids need it. */
final class NostrJson {
  /** No NIP nests deeper than a handful of levels. */
  static final int MAX_DEPTH = 64;

  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          // Jackson would otherwise take UTF-16 and a byte-order mark, which relays do not.
          .disable(JsonFactory.Feature.CHARSET_DETECTION)
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          // Field names are cached across messages, so their length bounds that cache.
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(MAX_DEPTH)
                  .maxNameLength(1024)
                  .build())
          .build();

  /** A number, true, false or null, as it is written. */
  record Literal(String text) {}

  private NostrJson() {}

  static JsonParser parser(byte[] utf8) throws IOException {
    return FACTORY.createParser(utf8);
  }

  /** Appends a string, a {@link Literal}, or a list or map of them, without white space. */
  static void write(Object value, JsonEscaping escaping, StringBuilder out) {
    if (value instanceof String text) {
      quote(text, escaping, out);
    } else if (value instanceof List<?> list) {
      out.append('[');
      for (int i = 0; i < list.size(); i++) {
        write(list.get(i), escaping, i == 0 ? out : out.append(','));
      }
      out.append(']');
    } else if (value instanceof Map<?, ?> map) {
      int first = out.append('{').length();
      for (Map.Entry<?, ?> field : map.entrySet()) {
        write(field.getKey(), escaping, out.length() == first ? out : out.append(','));
        write(field.getValue(), escaping, out.append(':'));
      }
      out.append('}');
    } else {
      out.append(((Literal) value).text());
    }
  }

  /** Appends a JSON string with the fewest escapes, which is the form that an event's id covers. */
  static StringBuilder quote(String text, JsonEscaping escaping, StringBuilder out) {
    out.append('"');
    int plain = 0;
    for (int i = endOfPlainText(text, 0); i < text.length(); i = endOfPlainText(text, plain)) {
      // A whole string is copied at once, and a range char by char.
      out.append(text.substring(plain, i));
      plain = i + 1;
      char c = text.charAt(i);
      int shortEscape = "\"\\\n\r\t\b\f".indexOf(c);
      if (shortEscape >= 0) {
        out.append('\\').append("\"\\nrtbf".charAt(shortEscape));
      } else if (Character.isSurrogate(c) || escaping.covers(c)) {
        out.append("\\u").append(HexFormat.of().toHexDigits(c));
      } else {
        out.append(c);
      }
    }
    return out.append(text.substring(plain)).append('"');
  }

  /** The index of the next char that may need an escape; else the length. */
  private static int endOfPlainText(String text, int from) {
    for (int i = from; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c < ' ' || c == '"' || c == '\\' || c == JsonEscaping.DELETE) {
        return i;
      }
      if (Character.isSurrogate(c) && !isInPair(text, i)) {
        return i;
      }
    }
    return text.length();
  }

  private static boolean isInPair(String text, int index) {
    return Character.isSupplementaryCodePoint(text.codePointAt(index))
        || Character.isSupplementaryCodePoint(text.codePointBefore(index + 1));
  }
}
