package nostr.sluice.config.load;

import static nostr.sluice.config.bind.ValueTypes.DURATION;
import static nostr.sluice.config.bind.ValueTypes.amount;
import static nostr.sluice.config.bind.ValueTypes.choice;

import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import nostr.sluice.config.bind.Section;
import nostr.sluice.config.bind.Setting;
import nostr.sluice.config.bind.ValueParsers;
import nostr.sluice.config.bind.ValueTypes;
import nostr.sluice.config.definition.Definition;
import nostr.sluice.config.definition.SectionDefinition;
import nostr.sluice.config.definition.ValueType;
import nostr.sluice.limit.Durations;
import nostr.sluice.limit.Ewma;
import nostr.sluice.limit.Limit;
import nostr.sluice.limit.Rate;
import nostr.sluice.limit.SlidingWindow;
import nostr.sluice.policy.rule.RuleCost;

/** Reads a rule's {@code rate}, {@code algorithm}, {@code burst} and {@code half_life}. */
final class LimitReader {
  private static final long MAX_BURST = 1_000_000_000_000L;

  static final SectionDefinition SECTION = new SectionDefinition();
  private static final Definition<String> RATE =
      SECTION.optional(
          "rate",
          ValueType.of(ValueTypes.RATE),
          "The sustained rate, such as 30/min. For bytes also 100MiB/min, and for time 6s/min. Required.");
  static final Definition<Algorithm> ALGORITHM =
      SECTION.withDefault(
          "algorithm",
          choice(Algorithm.class),
          "ewma",
          "ewma frees its room steadily. sliding_window admits at most the rate's count in any period.");
  static final Definition<String> BURST =
      SECTION.optional(
          "burst",
          ValueType.of(amount(MAX_BURST, "an amount such as 10MiB or 10s")),
          "For ewma: what a client can spend at once. Default: the rate's count.");
  static final Definition<Duration> HALF_LIFE =
      SECTION.optional(
          "half_life",
          DURATION,
          "For ewma, in place of burst: the time in which a client's score halves.");

  private static final Pattern AMOUNT =
      Pattern.compile("^[\\d._]+\\s*[kmg]?i?b?(?=\\s*(/|per\\b|$))", Pattern.CASE_INSENSITIVE);

  private static final Pattern TIME =
      Pattern.compile("^[\\d.]+\\s*([a-z]+?)(?=\\s*/|\\s+per\\b|$)", Pattern.CASE_INSENSITIVE);

  enum Algorithm {
    EWMA,
    SLIDING_WINDOW
  }

  private LimitReader() {}

  static Optional<Limit> read(Section rule, RuleCost cost) {
    rule.get(RATE).require("try " + example(cost));
    Optional<Rate> rate = rule.get(RATE).as(text -> Rate.parse(inUnits(text, cost)));
    Setting burst = rule.get(BURST);
    Setting halfLife = rule.get(HALF_LIFE);
    if (rule.value(ALGORITHM) != Algorithm.EWMA) {
      burst.forbid("has no effect on a sliding_window, whose burst is its rate's count");
      halfLife.forbid("has no effect on a sliding_window");
      return rate.map(SlidingWindow::new);
    }
    if (burst.isSet()) {
      halfLife.forbid("and burst both set the burst; keep one");
    }
    Optional<Long> size = burst.as(text -> ValueParsers.number(inUnits(text, cost), 1, MAX_BURST));
    return rate.map(
        steady ->
            size.flatMap(count -> burst.as(text -> Ewma.withBurst(steady, count)))
                .or(() -> halfLife.as(text -> Ewma.withHalfLife(steady, HALF_LIFE.parse(text))))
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
