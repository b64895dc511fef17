package nostr.sluice.text;

/**
 * Reads a text as words of {@linkplain CharacterFolding folded} letters and digits. In a script
 * without spaces, each character is a word.
 */
abstract class WordReader {
  abstract void onLetter(int letter);

  abstract void onDigit(int digit);

  /** May be called again, with no letter in between. */
  abstract void onWordEnd();

  /** Reads a part of a text, and ends the word. */
  final void read(String text, int from, int to) {
    int at = from;
    while (at < to) {
      char c = text.charAt(at);
      if (isAsciiLetter(c)) {
        readLetter(c | 0x20);
        at++;
      } else if (c == ' ') {
        onWordEnd();
        at++;
      } else if (LookAlikes.amongLatin(c) != 0 && isBesideLatin(text, at)) {
        readLetter(LookAlikes.amongLatin(c));
        at++;
      } else {
        int codePoint = text.codePointAt(at);
        readFolded(CharacterFolding.fold(codePoint));
        at += Character.charCount(codePoint);
      }
    }
    onWordEnd();
  }

  static boolean isAsciiLetter(char c) {
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
  }

  private static boolean isBesideLatin(String text, int at) {
    return (at > 0 && isAsciiLetter(text.charAt(at - 1)))
        || (at + 1 < text.length() && isAsciiLetter(text.charAt(at + 1)));
  }

  /** A capital I passes for a small L, so the two are one letter. */
  private void readLetter(int letter) {
    onLetter(letter == 'l' ? 'i' : letter);
  }

  private void readFolded(String folded) {
    for (int at = 0; at < folded.length(); ) {
      int codePoint = folded.codePointAt(at);
      at += Character.charCount(codePoint);
      if (codePoint == ' ') {
        onWordEnd();
      } else if (Character.isDigit(codePoint)) {
        onDigit(Character.digit(codePoint, 10));
      } else if (CharacterFolding.isUnspaced(codePoint)) {
        onWordEnd();
        onLetter(codePoint);
        onWordEnd();
      } else {
        readLetter(codePoint);
      }
    }
  }
}
