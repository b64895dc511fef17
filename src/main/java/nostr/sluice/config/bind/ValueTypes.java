package nostr.sluice.config.bind;

import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import nostr.sluice.config.definition.Shape;
import nostr.sluice.config.definition.ValueType;
import nostr.sluice.limit.Durations;
import nostr.sluice.net.Endpoint;

/** The kinds of value that several settings have. */
public final class ValueTypes {
  private static final String TIME_UNIT = "[dhmsDHMS][A-Za-z]*";

  /** A number with any unit of size or time, or with none. */
  private static final String AMOUNT = "[0-9][0-9._]*\\s*[A-Za-z]*";

  public static final ValueType<String> TEXT = text(text -> text);
  public static final ValueType<String> FILES = TEXT.listWithoutCommas();
  public static final ValueType<String> GROUP_NAMES = TEXT.list();

  public static final ValueType<Boolean> BOOLEAN =
      ValueType.of(new Shape.TrueOrFalse(), ValueParsers::bool);

  public static final ValueType<Duration> DURATION =
      textLike("[0-9.]+\\s*" + TIME_UNIT, "a duration such as 10s", Durations::parse);

  public static final ValueType<Endpoint> ENDPOINT =
      textLike("\\S*:[0-9]+", "an address and a port such as 127.0.0.1:7447", Endpoint::parse);

  public static final Shape RATE =
      new Shape.TextLike(
          AMOUNT + "\\s*(/|[pP][eE][rR])\\s*[0-9.]*\\s*" + TIME_UNIT, "a rate such as 30/min");

  private ValueTypes() {}

  /** Text that only the parser can judge. */
  public static <T> ValueType<T> text(Function<String, T> parser) {
    return ValueType.of(new Shape.AnyText(), parser);
  }

  public static <T> ValueType<T> textLike(
      String pattern, String inWords, Function<String, T> parser) {
    return ValueType.of(new Shape.TextLike(pattern, inWords), parser);
  }

  /** A URL that starts with one of these schemes. */
  public static <T> ValueType<T> url(Function<String, T> parser, String... schemes) {
    return ValueType.of(new Shape.Url(List.of(schemes)), parser);
  }

  public static ValueType<Integer> number(int min, int max) {
    return ValueType.of(
        new Shape.WholeNumber(min, max), text -> (int) ValueParsers.number(text, min, max));
  }

  /** A number from 1, which may have a unit. */
  public static Shape amount(long max, String inWords) {
    return new Shape.Either(new Shape.WholeNumber(1, max), new Shape.TextLike(AMOUNT, inWords));
  }

  public static ValueType<Integer> messageSize(int min, String minInWords) {
    return ValueType.of(
        amount(ValueParsers.MAX_MESSAGE_BYTES, "a size such as 512KiB"),
        text -> ValueParsers.messageSize(text, min, minInWords));
  }

  public static <E extends Enum<E>> ValueType<E> choice(Class<E> type) {
    return choice(Stream.of(type.getEnumConstants()).toList(), ValueParsers::word);
  }

  public static <T> ValueType<T> choice(List<T> choices, Function<T, String> nameOf) {
    return ValueType.of(
        new Shape.Words(choices.stream().map(nameOf).toList()),
        text -> ValueParsers.oneOf(choices, nameOf, text));
  }
}
