package nostr.sluice.limit;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Durations as operators write and read them: {@code 100ms}, {@code 10 min}, {@code 1.5h}. */
public final class Durations {
  private static final Pattern FORM = Pattern.compile("(\\d+(?:\\.\\d+)?)\\s*([a-z]*)");

  /** The longest duration that a config may give. */
  public static final Duration MAX = Duration.ofDays(366);

  private record Unit(long millis, String symbol, String spellings) {}

  private static final List<Unit> LARGEST_FIRST =
      List.of(
          new Unit(86_400_000, "day", "d|days?"),
          new Unit(3_600_000, "hour", "h|hrs?|hours?"),
          new Unit(60_000, "min", "m|mins?|minutes?"),
          new Unit(1_000, "s", "s|secs?|seconds?"),
          new Unit(1, "ms", "ms|millis|milliseconds?"));

  private Durations() {}

  public static Duration parse(String text) {
    Matcher form = FORM.matcher(text.strip().toLowerCase(Locale.ROOT));
    if (!form.matches()) {
      throw new IllegalArgumentException("is not a duration; try 100ms, 10s or 5min");
    }
    if (form.group(2).isEmpty()) {
      throw new IllegalArgumentException("has no unit; add ms, s, min, hour or day");
    }
    Unit unit = largestUnit(each -> form.group(2).matches(each.spellings));
    double millis =
        new BigDecimal(form.group(1)).multiply(BigDecimal.valueOf(unit.millis)).doubleValue();
    if (millis < 1 || millis > MAX.toMillis()) {
      throw new IllegalArgumentException("is out of range; use from 1ms to 366 days");
    }
    return Duration.ofMillis(Math.round(millis));
  }

  /** In the largest unit that divides it. */
  public static String format(Duration duration) {
    long millis = duration.toMillis();
    if (millis == 0) {
      return "0s";
    }
    Unit unit = largestUnit(each -> millis % each.millis == 0);
    return millis / unit.millis + unit.symbol;
  }

  private static Unit largestUnit(Predicate<Unit> fits) {
    for (Unit unit : LARGEST_FIRST) {
      if (fits.test(unit)) {
        return unit;
      }
    }
    throw new IllegalArgumentException("has an unknown unit; use ms, s, min, hour or day");
  }
}
