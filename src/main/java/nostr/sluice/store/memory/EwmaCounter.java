package nostr.sluice.store.memory;

import static java.util.Objects.requireNonNull;

import nostr.sluice.limit.Charge;
import nostr.sluice.limit.Ewma;
import nostr.sluice.limit.Payer;
import nostr.sluice.limit.RecentPayers;
import org.jspecify.annotations.Nullable;

/** An {@link Ewma} counter in memory. It must decide exactly as {@code lua/ewma.lua} does. */
final class EwmaCounter implements MemoryCounter {
  private double score;
  private long updatedAt = Long.MIN_VALUE / 2;
  private long expiresAt;
  private @Nullable RecentPayers payers;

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
      payers = payers == null ? new RecentPayers() : payers;
      payers.add(charge.payer());
    }
  }

  @Override
  public void refund(Charge charge, long chargedAt) {
    var ewma = (Ewma) charge.limit();
    double left = ewma.decayed((double) charge.cost(), Math.max(0, updatedAt - chargedAt));
    score = Math.max(0, score - left);
  }

  /** Whether the payer has a free repeat left. */
  boolean isFreeFor(@Nullable Payer payer) {
    return payer != null && payers != null && payers.hasFreeRepeat(payer);
  }

  void useFreeRepeat(Payer payer) {
    requireNonNull(payers).useFreeRepeat(payer);
  }

  @Override
  public int extraBytes() {
    return payers == null ? 0 : payers.bytes();
  }

  @Override
  public long expiresAt() {
    return expiresAt;
  }

  private double scoreAt(Ewma ewma, long now) {
    return ewma.decayed(score, Math.max(0, now - updatedAt));
  }
}
