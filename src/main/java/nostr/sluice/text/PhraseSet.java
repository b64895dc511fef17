package nostr.sluice.text;

import io.netty.util.collection.LongObjectHashMap;
import java.util.BitSet;
import java.util.OptionalLong;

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

  /** The same for all phrases that match the same texts. */
  public static long hashOf(String phrase) {
    return lettersOf(phrase).chars().asLongStream().reduce(0, PhraseSet::extend);
  }

  /** False if it had the phrase already. */
  public boolean add(String phrase) {
    boolean isNew = add(lettersOf(phrase));
    size += isNew ? 1 : 0;
    return isNew;
  }

  public boolean anyIsIn(String text) {
    return firstIn(text).isPresent();
  }

  /** The {@linkplain #hashOf hash} of the first phrase in the text. */
  public OptionalLong firstIn(String text) {
    var read = new Letters(text);
    for (int word = 0; word < read.letters.length(); word = read.wordEnds.nextSetBit(word + 1)) {
      OptionalLong found = phraseAt(read, word);
      if (found.isPresent()) {
        return found;
      }
    }
    return OptionalLong.empty();
  }

  public int size() {
    return size;
  }

  public long heapBytes() {
    return (long) hashes.size() * BYTES_PER_HASH;
  }

  private static StringBuilder lettersOf(String phrase) {
    StringBuilder letters = new Letters(phrase).letters;
    if (letters.isEmpty()) {
      throw new IllegalArgumentException("has no letter or digit, and nothing else is compared");
    }
    if (letters.length() > MAX_LETTERS) {
      throw new IllegalArgumentException(
          "has over " + MAX_LETTERS + " letters; a part of it is enough");
    }
    return letters;
  }

  private static long extend(long hash, long letter) {
    return TextFingerprint.mix(hash + letter);
  }

  private boolean add(StringBuilder letters) {
    long hash = 0;
    for (int length = 1; length <= letters.length(); length++) {
      hash = extend(hash, letters.charAt(length - 1));
      if (isCheckedAt(length) && !hashes.containsKey(hash)) {
        hashes.put(hash, Boolean.FALSE);
      }
    }
    return !Boolean.TRUE.equals(hashes.put(hash, Boolean.TRUE));
  }

  private OptionalLong phraseAt(Letters text, int start) {
    long hash = 0;
    for (int end = start + 1; end <= text.letters.length(); end++) {
      hash = extend(hash, text.letters.charAt(end - 1));
      if (text.wordEnds.get(end) && Boolean.TRUE.equals(hashes.get(hash))) {
        return OptionalLong.of(hash);
      }
      if (isCheckedAt(end - start) && !hashes.containsKey(hash)) {
        break;
      }
    }
    return OptionalLong.empty();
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
