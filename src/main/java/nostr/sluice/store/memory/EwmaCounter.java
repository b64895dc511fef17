package nostr.sluice.store.memory;

import nostr.sluice.limit.Charge;
import nostr.sluice.limit.Ewma;

/** The twin of {@code lua/ewma.lua}. */
final class EwmaCounter implements MemoryCounter {
  private double score;
  private long at = Long.MIN_VALUE / 2;
  private long expiresAt;

  @Override
  public long waitFor(Charge charge, long now) {
    var ewma = (Ewma) charge.limit();
    if (score + charge.cost() <= ewma.ceiling()) {
      return 0;
    }
    long ready = at + ewma.millisToFall(score, ewma.ceiling() - charge.cost());
    return ready > Math.max(now, at) ? ready - now : 0;
  }

  @Override
  public void pay(Charge charge, long now) {
    var ewma = (Ewma) charge.limit();
    long latest = Math.max(now, at);
    score = ewma.decayed(score, latest - at) + charge.cost();
    at = latest;
    expiresAt = at + ewma.millisToFall(score, Ewma.FORGOTTEN_BELOW);
  }

  @Override
  public long expiresAt() {
    return expiresAt;
  }
}
