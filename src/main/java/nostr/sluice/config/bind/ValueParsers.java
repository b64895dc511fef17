package nostr.sluice.config.bind;

import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import nostr.sluice.config.error.SpellingSuggestions;

/** Parses numbers, sizes and names. Each error message is worded to follow the quoted value. */
public final class ValueParsers {
  static final int MAX_MESSAGE_BYTES = 64 << 20;

  private static final Pattern SIZE =
      Pattern.compile("(\\d{1,12}(?:\\.\\d+)?)\\s*(?:([kmg])(i?))?(b?)");

  private ValueParsers() {}

  public static long number(String text, long min, long max) {
    return number(text, min, max, "");
  }

  public static long number(String text, long min, long max, String hint) {
    String digits = text.replace("_", "");
    if (!digits.matches("\\d{1,18}")
        || Long.parseLong(digits) < min
        || Long.parseLong(digits) > max) {
      throw new IllegalArgumentException(
          "must be a whole number from " + min + " to " + max + hint);
    }
    return Long.parseLong(digits);
  }

  public static boolean bool(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "true", "yes", "on" -> true;
      case "false", "no", "off" -> false;
      default -> throw new IllegalArgumentException("must be true or false");
    };
  }

  /** {@code kB} is 1,000 bytes. {@code KiB} is 1,024, and so is a bare {@code k}, as in nginx. */
  public static long bytes(String text) {
    Matcher size = SIZE.matcher(text.replace("_", "").toLowerCase(Locale.ROOT));
    if (!size.matches()) {
      throw new IllegalArgumentException("is not a size; try 65536, 512KiB or 1MiB");
    }
    int power = size.group(2) == null ? 0 : "kmg".indexOf(size.group(2)) + 1;
    int base = "".equals(size.group(3)) && size.group(4).equals("b") ? 1000 : 1024;
    return (long)
        new BigDecimal(size.group(1)).multiply(BigDecimal.valueOf(base).pow(power)).doubleValue();
  }

  public static int messageSize(String text, int min, String minInWords) {
    long bytes = bytes(text);
    if (bytes < min || bytes > MAX_MESSAGE_BYTES) {
      throw new IllegalArgumentException("is out of range; use from " + minInWords + " to 64MiB");
    }
    return (int) bytes;
  }

  /** The choice that has this name, in any letter case. */
  public static <T> T oneOf(List<T> choices, Function<T, String> nameOf, String text) {
    String wanted = text.toLowerCase(Locale.ROOT).replaceAll("[- ]", "_");
    List<String> names = choices.stream().map(nameOf).toList();
    if (!names.contains(wanted)) {
      throw new IllegalArgumentException(
          "is unknown; " + SpellingSuggestions.suggest(wanted, names));
    }
    return choices.get(names.indexOf(wanted));
  }

  /** A constant as a config file spells it. */
  public static String word(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT);
  }

  public static String uniqueName(String text, Set<String> taken) {
    if (!taken.add(name(text))) {
      throw new IllegalArgumentException("is used twice; choose another name");
    }
    return text;
  }

  /** A name goes into Redis keys, where colons and braces have a meaning. */
  public static String name(String text) {
    if (!text.matches("[^:{}\\p{Cntrl}]{1,64}")) {
      throw new IllegalArgumentException(
          "must be at most 64 printable characters, without : { or }");
    }
    return text;
  }
}
