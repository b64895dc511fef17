package nostr.sluice.text;

import java.util.Arrays;

/**
 * A few numbers for a text, of which a near-identical text very likely shares at least one.
 *
 * <p>It is MinHash over the shingles of the {@link NormalizedText}, in bands of two rows. One row
 * is from each half of the text, so that one common word or a footer cannot make a whole band. Two
 * texts with a share J of their shingles in common agree in a band with a chance of about J². With
 * four bands of three rows, eight random letters got several times as many copies past a limit.
 *
 * <p>A shingle is hashed once, and competes for the minimum of one band ("one permutation
 * hashing"). hash4j's SuperMinHash alone took longer than all of this class.
 */
public final class TextFingerprint {
  public static final int BANDS = 6;

  private static final long[] NONE = {};
  private static final long EMPTY = Long.MAX_VALUE;

  private TextFingerprint() {}

  /**
   * The bands; none if the text has fewer than {@code minLength} letters.
   *
   * @param seed kept secret, so that a sender cannot work out which changes make a new text
   */
  public static long[] of(String text, int minLength, long seed) {
    var letters = new NormalizedText(text);
    if (letters.length() < minLength) {
      return NONE;
    }
    int count = letters.shingleCount();
    long[] first = minima(letters, 0, (count + 1) / 2, seed);
    long[] second = minima(letters, count / 2, count, mix(seed));
    var bands = new long[BANDS];
    Arrays.setAll(bands, band -> mix((minimum(first, band) << 32) + minimum(second, band)) + band);
    return bands;
  }

  private static long[] minima(NormalizedText letters, int from, int to, long seed) {
    var minima = new long[BANDS];
    Arrays.fill(minima, EMPTY);
    for (int i = from; i < to; i++) {
      long hash = mix(letters.shingle(i) ^ seed) >>> 32;
      int band = (int) ((hash * BANDS) >>> 32);
      minima[band] = Math.min(minima[band], hash);
    }
    return minima;
  }

  /** In a short text a band may get no shingle, and borrows from the next that has one. */
  private static long minimum(long[] minima, int band) {
    int from = band;
    while (minima[from] == EMPTY) {
      from = (from + 1) % BANDS;
    }
    return minima[from];
  }

  /** SplitMix64's finaliser: each bit of the result depends on each bit of the value. */
  static long mix(long value) {
    long mixed = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
    mixed = (mixed ^ (mixed >>> 27)) * 0x94d049bb133111ebL;
    return mixed ^ (mixed >>> 31);
  }
}
