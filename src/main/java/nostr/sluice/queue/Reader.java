package nostr.sluice.queue;

import java.util.ArrayDeque;
import java.util.Queue;

/**
 * One connection in a {@link ReadQueue}. It keeps its waiting reads, and the queue their number.
 */
public final class Reader {
  final Account account;
  final Runnable onTurn;

  /** Turns that it has been given, and has not taken yet. */
  final Queue<Read> turns = new ArrayDeque<>(1);

  /** How many more turns it waits for. */
  int waiting;

  /** The number of its latest read. */
  volatile long lastSent;

  /** The relay may have rejected its reads up to this number, without naming them. */
  volatile long rejectedUpTo;

  /** Whether the relay's answers do not reach it now. */
  volatile boolean stalled;

  long leftAt = Long.MAX_VALUE;

  /** Whether the relay has ignored one of its reads, and has answered none since. */
  boolean ignored;

  /** The number of its last read that was answered after a probe had overtaken it, and when. */
  long lastLongRead;

  long lastLongAnswerAt;

  Reader(Account account, Runnable onTurn) {
    this.account = account;
    this.onTurn = onTurn;
  }

  /** The relay has sent a NOTICE, which names no read, so it may never answer those in flight. */
  public void markInFlightAsMaybeRejected() {
    rejectedUpTo = lastSent;
  }

  /** To be set while the relay's answers are not read, as for a client that reads slowly. */
  public void setStalled(boolean isStalled) {
    stalled = isStalled;
  }
}
