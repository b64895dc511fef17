package nostr.sluice.limit;

import static java.util.stream.Collectors.joining;

import java.util.stream.Stream;

/** Lists words as a sentence does: "a, b and c". */
public final class WordList {
  private WordList() {}

  public static String and(Stream<String> words) {
    return join(words, " and ");
  }

  public static String or(Stream<String> words) {
    return join(words, " or ");
  }

  private static String join(Stream<String> words, String beforeLast) {
    return words.collect(joining(", ")).replaceFirst(", (?=[^,]*$)", beforeLast);
  }
}
