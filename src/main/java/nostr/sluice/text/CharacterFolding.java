package nostr.sluice.text;

import java.text.Normalizer;
import org.jspecify.annotations.Nullable;

/**
 * Reduces a character to what a reader sees in it: without case, accent or font, and in Latin if it
 * looks Latin. Each character is folded on its own, so the results can be kept in a table.
 */
final class CharacterFolding {
  /** What white space, punctuation and symbols fold to. */
  static final String SEPARATOR = " ";

  /**
   * Letters by their category: Hangul's fillers show as a space, and Arabic's tatweel as a line.
   */
  private static final String FILLERS = "\u115f\u1160";

  private static final int TATWEEL = 0x640;

  /** One Arabic ligature decomposes to 18 characters. */
  private static final int MAX_EXPANSION = 4;

  /** Filled as characters are met. Threads that race to fill a place write equal strings. */
  private static final @Nullable String[] FOLDED = new String[0x20000];

  private CharacterFolding() {}

  /** Letters and digits, a {@link #SEPARATOR}, or nothing for an accent or an invisible mark. */
  static String fold(int codePoint) {
    if (codePoint >= FOLDED.length) {
      return byCategory(codePoint);
    }
    String folded = FOLDED[codePoint];
    if (folded == null) {
      folded = decompose(codePoint);
      FOLDED[codePoint] = folded;
    }
    return folded;
  }

  /** Whether it is a Chinese or Japanese character, which says as much as several letters do. */
  static boolean isSyllableOrWord(int codePoint) {
    return isKana(codePoint) || (codePoint >= 0x3400 && Character.isIdeographic(codePoint));
  }

  /** Whether its script puts no spaces between words: those, Thai, Lao, Burmese and Khmer. */
  static boolean isUnspaced(int codePoint) {
    return codePoint >= 0xe00
        && (codePoint <= 0xeff
            || (codePoint >= 0x1000 && codePoint <= 0x109f)
            || (codePoint >= 0x1780 && codePoint <= 0x17ff)
            || isSyllableOrWord(codePoint));
  }

  private static String decompose(int codePoint) {
    if (isKana(codePoint)) {
      // Its voicing mark makes another syllable.
      return byCategory(codePoint);
    }
    var letters = new StringBuilder();
    boolean separates = false;
    String parts = Normalizer.normalize(Character.toString(codePoint), Normalizer.Form.NFKD);
    for (int part : parts.codePoints().limit(MAX_EXPANSION).toArray()) {
      String folded = byCategory(LookAlikes.fold(part));
      if (folded.equals(SEPARATOR)) {
        separates = true;
      } else {
        letters.append(folded.equals("ß") ? "ss" : folded);
      }
    }
    return !letters.isEmpty() ? letters.toString() : separates ? SEPARATOR : "";
  }

  static boolean isMark(int codePoint) {
    int type = Character.getType(codePoint);
    return type == Character.NON_SPACING_MARK
        || type == Character.COMBINING_SPACING_MARK
        || type == Character.ENCLOSING_MARK;
  }

  private static boolean isKana(int codePoint) {
    return codePoint >= 0x3040 && codePoint <= 0x30ff;
  }

  private static String byCategory(int codePoint) {
    if (isMark(codePoint)) {
      // In the scripts of South and Southeast Asia, it is a vowel.
      return codePoint >= 0x900 && codePoint < 0x1100 ? Character.toString(codePoint) : "";
    }
    if (codePoint == TATWEEL || Character.getType(codePoint) == Character.FORMAT) {
      return "";
    }
    return Character.isLetterOrDigit(codePoint) && FILLERS.indexOf(codePoint) < 0
        ? Character.toString(codePoint)
        : SEPARATOR;
  }
}
