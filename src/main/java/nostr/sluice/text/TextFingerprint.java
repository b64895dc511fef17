package nostr.sluice.text;

import java.util.Arrays;

/**
 * A few numbers for a text, of which a near-identical text very likely shares at least one.
 *
 * <p>It is MinHash in bands of two rows, over the shingles of the text's {@link Wording}. Two texts
 * that have a share J of their shingles in common agree in a band with a chance of J². With four
 * bands of three rows, eight random letters got three to seven times as many copies past a limit.
 *
 * <p>A shingle is hashed once. Each half of the hash picks a band, and competes for the minimum in
 * one row of it ("one permutation hashing"). hash4j's SuperMinHash alone took longer than all of
 * this class.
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
    var wording = new Wording(text);
    if (wording.length() < minLength) {
      return NONE;
    }
    var minima = new long[2 * BANDS];
    Arrays.fill(minima, EMPTY);
    for (int i = 0; i < wording.shingleCount(); i++) {
      long hash = mix(wording.shingle(i) ^ seed);
      offer(minima, 0, hash >>> 32);
      offer(minima, BANDS, hash & 0xffffffffL);
    }
    var bands = new long[BANDS];
    for (int band = 0; band < BANDS; band++) {
      bands[band] = mix((minimum(minima, 0, band) << 32 | minimum(minima, BANDS, band)) + band);
    }
    return bands;
  }

  private static void offer(long[] minima, int row, long hash32) {
    int place = row + (int) (hash32 * BANDS >>> 32);
    if (hash32 < minima[place]) {
      minima[place] = hash32;
    }
  }

  /** In a very short text a band may get no shingle, and borrows from the next that has one. */
  private static long minimum(long[] minima, int row, int band) {
    int from = band;
    while (minima[row + from] == EMPTY) {
      from = (from + 1) % BANDS;
    }
    return minima[row + from];
  }

  /** SplitMix64's finaliser: each bit of the result depends on each bit of the value. */
  static long mix(long value) {
    long mixed = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
    mixed = (mixed ^ (mixed >>> 27)) * 0x94d049bb133111ebL;
    return mixed ^ (mixed >>> 31);
  }
}
