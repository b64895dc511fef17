package nostr.sluice.nostr;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.OptionalLong;

/** Reads an event's {@code created_at}. */
final class CreatedAtReader {
  /** Up to here a double holds every whole number. */
  private static final long MAX_EXACT = 1L << 53;

  private CreatedAtReader() {}

  /**
   * Empty unless the current token is a whole number that fits a long. A form such as {@code
   * 1700000000.0} counts only where a parser that makes a double of it gets the same number.
   */
  static OptionalLong read(JsonParser json) throws IOException {
    if (json.hasToken(JsonToken.VALUE_NUMBER_INT)) {
      return json.getNumberType() == JsonParser.NumberType.BIG_INTEGER
          ? OptionalLong.empty()
          : OptionalLong.of(json.getLongValue());
    }
    if (!json.hasToken(JsonToken.VALUE_NUMBER_FLOAT)) {
      return OptionalLong.empty();
    }
    try {
      long seconds = new BigDecimal(json.getText()).longValueExact();
      return seconds == clamped(seconds) ? OptionalLong.of(seconds) : OptionalLong.empty();
    } catch (ArithmeticException | NumberFormatException notWhole) {
      return OptionalLong.empty();
    }
  }

  /** Within 2^53 of zero, so that a sum of times cannot overflow. */
  static long clamped(long seconds) {
    return Math.max(-MAX_EXACT, Math.min(MAX_EXACT, seconds));
  }
}
