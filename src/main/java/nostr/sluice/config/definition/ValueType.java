package nostr.sluice.config.definition;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A kind of value, such as a duration: how it is written, and how it is parsed.
 *
 * @param parser reads one value, or one item of a list, or throws an {@link
 *     IllegalArgumentException} that says what is wrong
 * @param standIn null unless the value may hold a secret; see {@link #secret}
 */
public record ValueType<T>(Shape shape, Function<String, T> parser, @Nullable String standIn) {
  public static <T> ValueType<T> of(Shape shape, Function<String, T> parser) {
    return new ValueType<>(shape, parser, null);
  }

  /** For a section, and for a value whose parsing depends on other settings. */
  public static ValueType<String> of(Shape shape) {
    return of(shape, text -> text);
  }

  /** A list of these. Commas also separate its items. */
  public ValueType<T> list() {
    return new ValueType<>(Shape.oneOrMore(new Shape.CommaSeparated(shape)), parser, standIn);
  }

  /** A list of these, in which a comma is part of an item. */
  public ValueType<T> listWithoutCommas() {
    return new ValueType<>(Shape.oneOrMore(shape), parser, standIn);
  }

  /** This, or else a value of another shape, such as a section. */
  public ValueType<T> or(Shape other) {
    return new ValueType<>(new Shape.Either(shape, other), parser, standIn);
  }

  /** Lets a check go on with the given value while the variable that holds the secret is unset. */
  public ValueType<T> secret(String validValue) {
    return new ValueType<>(shape, parser, validValue);
  }
}
