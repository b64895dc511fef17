package nostr.sluice.text;

import io.netty.util.collection.LongObjectHashMap;
import java.util.BitSet;

/**
 * Finds any of many phrases in a text. It compares {@linkplain CharacterFolding folded} letters and
 * digits, and ignores all that stands between them. A phrase must start and end with a word.
 *
 * <p>From each word of the text it hashes letter after letter, and looks the hash up. It gives up
 * at the first of 4, 8, 16… letters that no phrase starts with. So the time does not depend on the
 * number of phrases, and a phrase takes far less heap than in an Aho-Corasick automaton.
 *
 * <p>It is filled by one thread, and may then be read by many.
 */
public final class PhraseSet {
  public static final int MAX_LETTERS = 256;

  private static final int FIRST_CHECK = 4;
  private static final int BYTES_PER_HASH = 40;

  /** True for a whole phrase, and false for the start of one. */
  private final LongObjectHashMap<Boolean> hashes = new LongObjectHashMap<>();

  private int size;

  /** False if it had the phrase already. */
  public boolean add(String phrase) {
    StringBuilder letters = new Letters(phrase).letters;
    if (letters.isEmpty()) {
      throw new IllegalArgumentException("has no letter or digit, and nothing else is compared");
    }
    if (letters.length() > MAX_LETTERS) {
      throw new IllegalArgumentException(
          "has over " + MAX_LETTERS + " letters; a part of it is enough");
    }
    boolean isNew = add(letters);
    size += isNew ? 1 : 0;
    return isNew;
  }

  public boolean anyIsIn(String text) {
    var read = new Letters(text);
    for (int word = 0; word < read.letters.length(); word = read.wordEnds.nextSetBit(word + 1)) {
      if (anyStartsAt(read, word)) {
        return true;
      }
    }
    return false;
  }

  public int size() {
    return size;
  }

  public long heapBytes() {
    return (long) hashes.size() * BYTES_PER_HASH;
  }

  private boolean add(StringBuilder letters) {
    long hash = 0;
    for (int length = 1; length <= letters.length(); length++) {
      hash = TextFingerprint.mix(hash + letters.charAt(length - 1));
      if (isCheckedAt(length) && !hashes.containsKey(hash)) {
        hashes.put(hash, Boolean.FALSE);
      }
    }
    return !Boolean.TRUE.equals(hashes.put(hash, Boolean.TRUE));
  }

  private boolean anyStartsAt(Letters text, int start) {
    long hash = 0;
    for (int end = start + 1; end <= text.letters.length(); end++) {
      hash = TextFingerprint.mix(hash + text.letters.charAt(end - 1));
      if (text.wordEnds.get(end) && Boolean.TRUE.equals(hashes.get(hash))) {
        return true;
      }
      if (isCheckedAt(end - start) && !hashes.containsKey(hash)) {
        return false;
      }
    }
    return false;
  }

  private static boolean isCheckedAt(int length) {
    return length >= FIRST_CHECK && Integer.bitCount(length) == 1;
  }

  /** A text's letters and digits, and the places where its words end. */
  private static final class Letters extends WordReader {
    final StringBuilder letters = new StringBuilder();
    final BitSet wordEnds = new BitSet();

    Letters(String text) {
      read(text, 0, text.length());
    }

    @Override
    void onLetter(int letter) {
      letters.appendCodePoint(letter);
    }

    @Override
    void onDigit(int digit) {
      char letter = LookAlikes.letterFor(digit);
      letters.append(letter != 0 ? letter : (char) ('0' + digit));
    }

    @Override
    void onWordEnd() {
      wordEnds.set(letters.length());
    }
  }
}
