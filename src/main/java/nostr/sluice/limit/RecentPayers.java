package nostr.sluice.limit;

import java.util.Arrays;

/** The latest {@link Payer}s of one counter that have free repeats left. */
public final class RecentPayers {
  private static final int EMPTY_BYTES = 32;
  public static final int MAX_BYTES = EMPTY_BYTES + 2 * Payer.REMEMBERED * Long.BYTES;

  /** Pairs of a payer's id and its free repeats, the latest first. None has 0 left. */
  private long[] pairs = {};

  /** Notes a payment, and forgets the oldest payer if there are too many. */
  public void add(Payer payer) {
    var latest = new long[Math.min(pairs.length + 2, 2 * Payer.REMEMBERED)];
    latest[0] = payer.id();
    latest[1] = payer.freeRepeats();
    System.arraycopy(pairs, 0, latest, 2, latest.length - 2);
    pairs = latest;
  }

  public boolean hasFreeRepeat(Payer payer) {
    return indexOf(payer) >= 0;
  }

  public void useFreeRepeat(Payer payer) {
    int index = indexOf(payer);
    if (--pairs[index + 1] == 0) {
      System.arraycopy(pairs, index + 2, pairs, index, pairs.length - index - 2);
      pairs = Arrays.copyOf(pairs, pairs.length - 2);
    }
  }

  /** On the heap. */
  public int bytes() {
    return EMPTY_BYTES + pairs.length * Long.BYTES;
  }

  private int indexOf(Payer payer) {
    for (int i = 0; i < pairs.length; i += 2) {
      if (pairs[i] == payer.id()) {
        return i;
      }
    }
    return -1;
  }
}
