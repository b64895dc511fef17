package nostr.sluice.config.load;

import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.bind.ValueParsers;
import nostr.sluice.limit.Durations;
import nostr.sluice.limit.Ewma;
import nostr.sluice.limit.Limit;
import nostr.sluice.limit.Rate;
import nostr.sluice.limit.SlidingWindow;
import nostr.sluice.policy.rule.RuleCost;

/** Reads a rule's {@code rate}, {@code algorithm}, {@code burst} and {@code half_life}. */
final class LimitReader {
  private static final Pattern AMOUNT =
      Pattern.compile("^[\\d._]+\\s*[kmg]?i?b?(?=\\s*(/|per\\b|$))", Pattern.CASE_INSENSITIVE);

  private static final Pattern TIME =
      Pattern.compile("^[\\d.]+\\s*([a-z]+?)(?=\\s*/|\\s+per\\b|$)", Pattern.CASE_INSENSITIVE);

  private enum Algorithm {
    EWMA,
    SLIDING_WINDOW
  }

  private LimitReader() {}

  static Optional<Limit> read(Section rule, RuleCost cost) {
    rule.get("rate").require("try " + example(cost));
    Optional<Rate> rate = rule.get("rate").as(text -> Rate.parse(inUnits(text, cost)));
    Setting burst = rule.get("burst");
    Setting halfLife = rule.get("half_life");
    if (rule.get("algorithm").asEnum(Algorithm.class).orElse(Algorithm.EWMA) != Algorithm.EWMA) {
      burst.forbid("has no effect on a sliding_window, whose burst is its rate's count");
      halfLife.forbid("has no effect on a sliding_window");
      return rate.map(SlidingWindow::new);
    }
    if (burst.isSet()) {
      halfLife.forbid("and burst both set the burst; keep one");
    }
    Optional<Long> size =
        burst.as(text -> ValueParsers.number(inUnits(text, cost), 1, 1_000_000_000_000L));
    return rate.map(
        steady ->
            size.flatMap(count -> burst.as(text -> Ewma.withBurst(steady, count)))
                .or(() -> halfLife.as(text -> Ewma.withHalfLife(steady, Durations.parse(text))))
                .orElseGet(() -> Ewma.of(steady)));
  }

  private static String example(RuleCost cost) {
    return switch (cost) {
      case MESSAGES, FILTERS, AUTHORS -> "30/min";
      case BYTES -> "100MiB/min";
      case TIME -> "6s/min";
    };
  }

  /** Turns a leading size such as {@code 100MiB}, or a time such as {@code 6s}, into a number. */
  private static String inUnits(String text, RuleCost cost) {
    Matcher time = TIME.matcher(text);
    if (cost == RuleCost.TIME) {
      if (!time.find()) {
        throw new IllegalArgumentException(
            "does not start with a time; try 6s/min, or a burst of 10s");
      }
      return time.replaceFirst(Long.toString(Durations.parse(time.group()).toMillis()));
    }
    if (time.find() && time.group(1).matches("ms|s|secs?|seconds?|mins?|minutes?")) {
      throw new IllegalArgumentException(
          "starts with a time; add cost: time, or write a count such as 30/min");
    }
    Matcher amount = AMOUNT.matcher(text);
    if (!amount.find()) {
      return text;
    }
    if (cost == RuleCost.BYTES) {
      return amount.replaceFirst(Long.toString(ValueParsers.bytes(amount.group().strip())));
    }
    if (amount.group().toLowerCase(Locale.ROOT).endsWith("b")) {
      throw new IllegalArgumentException("is a size; add cost: bytes");
    }
    return text.replace("_", "");
  }
}
