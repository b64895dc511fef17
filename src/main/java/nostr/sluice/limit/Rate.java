package nostr.sluice.limit;

import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** {@code count} units in each {@code period}. */
public record Rate(long count, Duration period) {
  private static final Pattern FORM =
      Pattern.compile("(\\d+)\\s*(?:(?:/|per\\b)\\s*(\\S.*))?", Pattern.CASE_INSENSITIVE);

  public Rate {
    if (count < 1) {
      throw new IllegalArgumentException("admits nothing; use 1 or more");
    }
  }

  /** Reads {@code 30/min}, {@code 30 / minute} or {@code 5/10s}. */
  public static Rate parse(String text) {
    Matcher form = FORM.matcher(text.strip());
    if (!form.matches()) {
      throw new IllegalArgumentException(
          "is not a rate; write a whole number, a slash and a period, such as 30/min or 5/10s");
    }
    String period = form.group(2);
    if (period == null) {
      throw new IllegalArgumentException("has no period; try " + form.group(1) + "/min");
    }
    if (form.group(1).length() > 12) {
      throw new IllegalArgumentException("counts a trillion or more; use a shorter period");
    }
    return new Rate(
        Long.parseLong(form.group(1)),
        Durations.parse(Character.isLetter(period.charAt(0)) ? "1" + period : period));
  }

  /** The time between two units at exactly this rate. */
  public double intervalMillis() {
    return (double) period.toMillis() / count;
  }

  @Override
  public String toString() {
    return count + "/" + Durations.format(period).replaceFirst("^1(?=[a-z])", "");
  }
}
