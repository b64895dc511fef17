package nostr.sluice.config.definition;

import java.util.List;
import java.util.stream.Stream;

/**
 * How a value is written, as far as an editor can check it. The loader is stricter, since it also
 * parses the value, and compares it with other settings.
 */
public interface Shape {
  /** A list, or one item in place of a list. */
  static Shape oneOrMore(Shape item) {
    return new Either(item, new ListOf(item));
  }

  /** The sections that a value of this shape may be, or may list. */
  default Stream<SectionDefinition> sections() {
    return Stream.empty();
  }

  /** Any single value. */
  record AnyText() implements Shape {}

  /**
   * Text of a certain form.
   *
   * @param pattern a regular expression that Java and JavaScript read alike
   * @param inWords such as "a duration such as 10s"
   */
  record TextLike(String pattern, String inWords) implements Shape {}

  record Url(List<String> schemes) implements Shape {}

  record WholeNumber(long min, long max) implements Shape {}

  record TrueOrFalse() implements Shape {}

  /** One of these words, in any letter case. */
  record Words(List<String> words) implements Shape {}

  /** A text that may hold several items, with commas between them. */
  record CommaSeparated(Shape item) implements Shape {}

  record ListOf(Shape item) implements Shape {
    @Override
    public Stream<SectionDefinition> sections() {
      return item.sections();
    }
  }

  record Either(Shape first, Shape second) implements Shape {
    @Override
    public Stream<SectionDefinition> sections() {
      return Stream.concat(first.sections(), second.sections()).distinct();
    }
  }

  /** Sections under names that the operator chooses. */
  record NamedSections(SectionDefinition each) implements Shape {}
}
