package nostr.sluice.replay.input;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Comparator;

/**
 * Where an event stands in an export, and what it is sorted by.
 *
 * @param bytes the size of the EVENT message that would publish it
 */
record EventLine(long createdAt, String id, long number, int bytes) {
  /** Within a second by id, so that copies meet, and the order of the lines does not matter. */
  static final Comparator<EventLine> ORDER =
      Comparator.comparingLong(EventLine::createdAt)
          .thenComparing(EventLine::id)
          .thenComparingLong(EventLine::number);

  static EventLine readFrom(DataInput in) throws IOException {
    return new EventLine(in.readLong(), in.readUTF(), in.readLong(), in.readInt());
  }

  void writeTo(DataOutput out) throws IOException {
    out.writeLong(createdAt);
    out.writeUTF(id);
    out.writeLong(number);
    out.writeInt(bytes);
  }
}
