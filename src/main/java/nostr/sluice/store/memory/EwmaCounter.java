package nostr.sluice.store.memory;

import java.util.Arrays;
import nostr.sluice.limit.Charge;
import nostr.sluice.limit.Ewma;
import nostr.sluice.limit.Payer;
import org.jspecify.annotations.Nullable;

/** An {@link Ewma} counter in memory. It must decide exactly as {@code lua/ewma.lua} does. */
final class EwmaCounter implements MemoryCounter {
  private static final long[] NO_PAYERS = {};

  private double score;
  private long updatedAt = Long.MIN_VALUE / 2;
  private long expiresAt;

  /** Pairs of a payer's id and its free repeats, the latest first. None has 0 left. */
  private long[] payers = NO_PAYERS;

  @Override
  public long waitMillis(Charge charge, long now) {
    var ewma = (Ewma) charge.limit();
    if (score + charge.cost() <= ewma.ceiling()) {
      return 0;
    }
    long readyAt = updatedAt + ewma.millisToFall(score, ewma.ceiling() - charge.cost());
    return readyAt > Math.max(now, updatedAt) ? readyAt - now : 0;
  }

  /** The ms until the sender's share allows the charge, where this is the counter of the total. */
  long shareWaitMillis(EwmaCounter own, Charge charge, long now) {
    var ewma = (Ewma) charge.limit();
    return ewma.shareWaitMillis(scoreAt(ewma, now), own.scoreAt(ewma, now), charge.cost());
  }

  @Override
  public void add(Charge charge, long now) {
    var ewma = (Ewma) charge.limit();
    score = scoreAt(ewma, now) + charge.cost();
    updatedAt = Math.max(now, updatedAt);
    expiresAt = updatedAt + ewma.millisToFall(score, Ewma.MIN_SCORE);
    if (charge.payer() != null) {
      var latest = new long[Math.min(payers.length + 2, 2 * Payer.REMEMBERED)];
      latest[0] = charge.payer().id();
      latest[1] = charge.payer().freeRepeats();
      System.arraycopy(payers, 0, latest, 2, latest.length - 2);
      payers = latest;
    }
  }

  /** Whether the payer has a free repeat left. */
  boolean isFreeFor(@Nullable Payer payer) {
    return payer != null && indexOf(payer) >= 0;
  }

  void useFreeRepeat(Payer payer) {
    int index = indexOf(payer);
    if (--payers[index + 1] == 0) {
      System.arraycopy(payers, index + 2, payers, index, payers.length - index - 2);
      payers = Arrays.copyOf(payers, payers.length - 2);
    }
  }

  @Override
  public int extraBytes() {
    return payers.length == 0 ? 0 : Long.BYTES * (payers.length + 2);
  }

  @Override
  public long expiresAt() {
    return expiresAt;
  }

  private int indexOf(Payer payer) {
    for (int i = 0; i < payers.length; i += 2) {
      if (payers[i] == payer.id()) {
        return i;
      }
    }
    return -1;
  }

  private double scoreAt(Ewma ewma, long now) {
    return ewma.decayed(score, Math.max(0, now - updatedAt));
  }
}
