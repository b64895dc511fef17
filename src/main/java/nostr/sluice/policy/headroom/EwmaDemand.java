package nostr.sluice.policy.headroom;

import nostr.sluice.limit.Ewma;
import nostr.sluice.limit.Payer;
import nostr.sluice.limit.RecentPayers;
import org.jspecify.annotations.Nullable;

/** The score of an {@link Ewma} counter that refuses nothing. */
final class EwmaDemand extends SubjectDemand {
  /** On the heap, with its peaks and without its payers. */
  static final int BYTES = 112;

  private final Ewma ewma;
  private double score;
  private long scoredAt;
  private @Nullable RecentPayers payers;

  EwmaDemand(long hash, Ewma ewma) {
    super(hash);
    this.ewma = ewma;
  }

  /** Uses up a free repeat, or else notes that the payer pays. An empty counter knows no payer. */
  synchronized boolean repeatsForFree(Payer payer, long now) {
    if (payers == null || isEmpty(now)) {
      payers = new RecentPayers();
    }
    boolean free = payers.hasFreeRepeat(payer);
    if (free) {
      payers.useFreeRepeat(payer);
    } else {
      payers.add(payer);
    }
    return free;
  }

  @Override
  double count(long cost, long now) {
    score = level(now) + cost;
    scoredAt = now;
    return score;
  }

  @Override
  double level(long now) {
    return ewma.decayed(score, now - scoredAt);
  }
}
