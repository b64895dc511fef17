package nostr.sluice.text;

import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The text in a content that is JSON, as a profile's or a repost's is. */
public final class JsonText {
  private static final Pattern ESCAPE = Pattern.compile("\\\\(?:u(\\p{XDigit}{4})|.)");

  private JsonText() {}

  /**
   * The texts that a reader may see. Content that only looks like JSON is shown as it is, so that
   * is always one of them.
   */
  public static List<String> readings(String content) {
    return content.indexOf('\\') >= 0 && content.stripLeading().startsWith("{")
        ? List.of(content, unescaped(content))
        : List.of(content);
  }

  /** Decodes each Unicode escape, and puts a space for any other. */
  private static String unescaped(String content) {
    return ESCAPE
        .matcher(content)
        .replaceAll(
            escape ->
                escape.group(1) == null
                    ? " "
                    : Matcher.quoteReplacement(
                        Character.toString(HexFormat.fromHexDigits(escape.group(1)))));
  }
}
