package nostr.sluice.text;

import java.util.HashMap;
import java.util.Map;

/**
 * The letters that pass for Latin ones, and that Unicode's decomposition leaves as they are. ICU4J
 * has the full table, at a size of 15 MB.
 */
final class LookAlikes {
  /**
   * Each entry is a Latin letter, and then the lower-case letters that look like it, or whose
   * capitals do: Cyrillic, Greek, Armenian, Cherokee, small capitals and phonetic signs.
   */
  private static final String TABLE =
      "aаαɑᴀꭺ bвьβʙƅᏼ cсςσϲᴄꮯ dԁᴅđꭰ eеєεᴇꭼ fꜰƒ gɡɢցꮐ hнһհʜħꮋ iіιıɩɪӏ jјϳᴊꭻ kкκᴋꮶ lʟłꮮ mмᴍꮇ"
          + " nпηոɴ oоοօᴏø pрρᴘꮲ qԛզ rгʀꮢ sѕꜱꮪ tтτᴛꭲ uυμսᴜ vνѵᴠꮩ wԝωѡᴡꮃ xхχ yуүγʏ zζᴢꮓ";

  /** These Greek capitals look like other Latin letters than their lower-case forms do. */
  private static final String GREEK_CAPITALS = "ΗΜΝΥ";

  private static final String THEIR_LATIN = "hmny";

  private static final String DIGITS = "oi\0eas\0t\0\0";

  /** Where the alphabets of letters in circles and squares start. */
  private static final int[] ENCLOSED_A = {0x1F150, 0x1F170};

  private static final Map<Integer, Integer> LATIN = new HashMap<>();

  static {
    for (String entry : TABLE.split(" ", -1)) {
      entry.chars().skip(1).forEach(letter -> LATIN.put(letter, entry.codePointAt(0)));
    }
    for (int a : ENCLOSED_A) {
      for (int i = 0; i < 26; i++) {
        LATIN.put(a + i, 'a' + i);
      }
    }
  }

  private LookAlikes() {}

  /** The lower-case Latin letter that it looks like, or else its own lower-case form. */
  static int fold(int codePoint) {
    int lower = Character.toLowerCase(codePoint);
    return LATIN.getOrDefault(lower, lower);
  }

  /** The Latin letter that such a Greek capital passes for among Latin ones; 0 for any other. */
  static char amongLatin(char c) {
    int capital = GREEK_CAPITALS.indexOf(c);
    return capital < 0 ? 0 : THEIR_LATIN.charAt(capital);
  }

  /** The letter that a digit stands for in a word such as "fr33"; 0 if it stands for none. */
  static char letterFor(int digit) {
    return DIGITS.charAt(digit);
  }
}
