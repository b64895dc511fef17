package nostr.sluice.replay.input;

import java.io.DataInput;
import java.io.IOException;

/**
 * Reads back one sorted batch of events. Of the next event it holds only the line, so that many
 * runs can be merged even if their events are large.
 */
final class SortedRun {
  private final DataInput in;
  private int left;
  private EventLine head;

  /** The run has one event or more. */
  SortedRun(DataInput in, int events) throws IOException {
    this.in = in;
    this.left = events;
    this.head = EventLine.readFrom(in);
  }

  EventLine head() {
    return head;
  }

  boolean isEmpty() {
    return left == 0;
  }

  /** Returns the message of the head, and moves on. */
  byte[] take() throws IOException {
    byte[] message = new byte[head.bytes()];
    in.readFully(message);
    if (--left > 0) {
      head = EventLine.readFrom(in);
    }
    return message;
  }
}
