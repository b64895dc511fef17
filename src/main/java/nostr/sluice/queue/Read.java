package nostr.sluice.queue;

/** One read that has been given its turn. It holds a place until it is answered or given up. */
public final class Read {
  final Reader reader;

  /** What it takes of the {@link ExpressLane}; 0 if its place is in the window. */
  final long expressTime;

  /** What its account was charged in advance, until the true time is known. */
  long prepaid;

  /** Counts up in the order of sending. */
  long number;

  long sentAt;

  /** From when it pays, once a probe has overtaken it. */
  long runningSince;

  TimeListener listener = (time, answered) -> {};
  volatile boolean inFlight;
  private volatile boolean closed;

  Read(Reader reader, long expressTime) {
    this.reader = reader;
    this.expressTime = expressTime;
  }

  public boolean isInFlight() {
    return inFlight;
  }

  /** The client has closed or replaced it. It keeps its place, since the relay may work on. */
  public void close() {
    closed = true;
  }

  Account account() {
    return reader.account;
  }

  boolean isExpress() {
    return expressTime > 0;
  }

  /** Whether the relay may finish it unseen. */
  boolean mayEndUnseen() {
    return closed || reader.stalled || seemsRejected();
  }

  boolean seemsRejected() {
    return reader.ignored || number <= reader.rejectedUpTo;
  }
}
