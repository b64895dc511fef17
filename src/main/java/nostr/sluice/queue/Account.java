package nostr.sluice.queue;

import java.util.LinkedHashSet;
import java.util.Set;

/** The readers that share one turn, by default those of one address, and what they have used. */
final class Account {
  /**
   * Tells accounts apart.
   *
   * @param first whether it goes before all accounts that do not
   */
  record Key(String name, boolean first) {}

  final Key key;

  /** Its readers that wait for a turn, the next one first. */
  final Set<Reader> waiting = new LinkedHashSet<>(2);

  int readers;

  /** The relay time that {@link FairOrder} sorts it by. */
  long used;

  /** The part of it that was charged in advance, for reads that have not ended. */
  long prepaid;

  /** Breaks ties: the account that has waited longer goes first. */
  long arrival;

  int inExpressLane;
  private long usualTime = -1;

  Account(Key key) {
    this.key = key;
  }

  /** A moving average of what its reads take, or the fallback until one has been measured. */
  long usualTimeOr(long fallback) {
    return usualTime < 0 ? fallback : usualTime;
  }

  boolean isCostly() {
    return usualTime > ExpressLane.CHEAP;
  }

  void measured(long time) {
    usualTime = usualTime < 0 ? time : usualTime + (time - usualTime) / 4;
  }
}
