package nostr.sluice.log;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Cuts each IP address in a text down to its first two groups, which identify a provider but no
 * person. It runs on the formatted message and stack trace, so it covers libraries too.
 */
final class AddressMasker {
  private static final String GROUP = "\\p{XDigit}{1,4}";
  private static final String GROUPS = "(?:%s(?::%<s){0,6})?".formatted(GROUP);
  private static final String V4 = "\\d{1,3}(?:\\.\\d{1,3}){3}";
  private static final String V6 = "%s(?::%<s){7}|%s::%<s".formatted(GROUP, GROUPS);

  /** Skips the host of a URL, which is Sluice itself, a relay or Redis. */
  private static final Pattern ADDRESS =
      Pattern.compile(
          "(?<!\\w|://|://\\[|\\d\\.)(?:(?:::ffff:)?(%s)|(%s))(?!\\w|\\.\\d)|://\\[[^]\\s]*]"
              .formatted(V4, V6));

  private AddressMasker() {}

  static String mask(String text) {
    return ADDRESS
        .matcher(text)
        .replaceAll(
            found -> {
              if (found.group(1) != null) {
                return found.group(1).replaceFirst("\\.\\d+\\.\\d+$", ".x.x");
              }
              return found.group(2) != null
                  ? found.group(2).replaceFirst("^(\\w*:\\w*).*", "$1:x")
                  : Matcher.quoteReplacement(found.group());
            });
  }
}
