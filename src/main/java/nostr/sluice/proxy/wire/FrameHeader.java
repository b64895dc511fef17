package nostr.sluice.proxy.wire;

import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/**
 * The header of a WebSocket frame.
 *
 * @param size the bytes of the header itself
 */
record FrameHeader(
    boolean fin, boolean compressed, Opcode opcode, boolean masked, int size, long length) {
  /** Reads the next header without consuming it. Null until all of it has arrived. */
  static @Nullable FrameHeader peek(ByteBuf in) throws ProtocolViolation {
    if (in.readableBytes() < 2) {
      return null;
    }
    int at = in.readerIndex();
    int first = in.getByte(at);
    int second = in.getByte(at + 1);
    boolean masked = (second & 0x80) != 0;
    long length = second & 0x7f;
    int size = (length < 126 ? 2 : length == 126 ? 4 : 10) + (masked ? 4 : 0);
    if (in.readableBytes() < size) {
      return null;
    }
    if (length >= 126) {
      length = length == 126 ? in.getUnsignedShort(at + 2) : in.getLong(at + 2);
    }
    boolean fin = (first & 0x80) != 0;
    Opcode opcode = Opcode.of(first & 0x0f);
    if ((first & 0x30) != 0 || length < 0 || (opcode.isControl() && (!fin || length > 125))) {
      throw new ProtocolViolation("malformed frame");
    }
    return new FrameHeader(fin, (first & 0x40) != 0, opcode, masked, size, length);
  }

  /** A data frame continues a message exactly when one is open. */
  void checkOrder(boolean inMessage) throws ProtocolViolation {
    if (!opcode.isControl() && inMessage != (opcode == Opcode.CONTINUATION)) {
      throw new ProtocolViolation("fragments out of order");
    }
  }

  boolean isWholeIn(ByteBuf in) {
    return in.readableBytes() - size >= length;
  }

  /** Consumes the whole frame. */
  byte[] readPayload(ByteBuf in) {
    int mask = masked ? in.getInt(in.readerIndex() + size - 4) : 0;
    byte[] payload = new byte[(int) length];
    in.skipBytes(size).readBytes(payload);
    if (mask != 0) {
      FrameEncoder.mask(payload, mask);
    }
    return payload;
  }
}
