package nostr.sluice.queue;

/** One read that has been given its turn. It holds a slot until it is answered or given up. */
public final class Read {
  final Reader reader;

  /** What it takes of the {@link ExpressLane}; 0 if its slot is in the window. */
  final long expressTime;

  /** What its account was charged in advance, until the true time is known. */
  long prepaid;

  /** Counts up in the order of sending. */
  long number;

  long sentAt;

  /** From when it pays, once a probe has overtaken it. */
  long runningSince;

  /** The number of the first probe that has overtaken it. */
  long overtakenBy = Long.MAX_VALUE;

  TimeListener listener = (time, answered) -> {};
  volatile boolean inFlight;

  /** When its client closed or replaced it. */
  long closedAt = Long.MAX_VALUE;

  Read(Reader reader, long expressTime) {
    this.reader = reader;
    this.expressTime = expressTime;
  }

  public boolean isInFlight() {
    return inFlight;
  }

  Account account() {
    return reader.account;
  }

  boolean isExpress() {
    return expressTime > 0;
  }

  /** Whether the relay may finish it unseen. */
  boolean mayEndUnseen() {
    return abandonedAt() != Long.MAX_VALUE || reader.stalled || seemsRejected();
  }

  /** When its client closed it or left; the highest long if neither has happened. */
  long abandonedAt() {
    return Math.min(closedAt, reader.leftAt);
  }

  boolean seemsRejected() {
    return reader.ignored || number <= reader.rejectedUpTo;
  }
}
