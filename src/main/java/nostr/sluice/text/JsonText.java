package nostr.sluice.text;

import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The text in a content that is JSON, as a profile's or a repost's is. */
public final class JsonText {
  private static final Pattern ESCAPE = Pattern.compile("\\\\(?:u(\\p{XDigit}{4})|.)");

  private JsonText() {}

  /** Decodes each Unicode escape, and puts a space for any other. Plain text stays as it is. */
  public static String unescaped(String content) {
    if (!content.stripLeading().startsWith("{")) {
      return content;
    }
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
