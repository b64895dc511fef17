package nostr.sluice.proxy.wire;

import io.netty.buffer.ByteBuf;
import java.io.ByteArrayOutputStream;
import org.jspecify.annotations.Nullable;

/** Decodes a client's frames into whole messages of bounded size, one at each call. */
public final class ClientFrameDecoder {
  /** Empty fragments add no bytes, so their number needs a bound of its own. */
  private static final int MAX_FRAGMENTS = 65_536;

  private final boolean deflate;
  private @Nullable FrameHeader first;
  private @Nullable ByteArrayOutputStream fragments;
  private int fragmentCount;

  public ClientFrameDecoder(boolean deflate) {
    this.deflate = deflate;
  }

  /** The next message or control frame; null if the input holds no whole one yet. */
  public @Nullable WebSocketMessage next(ByteBuf in, int maxBytes) throws ProtocolViolation {
    for (var frame = FrameHeader.peek(in); frame != null; frame = FrameHeader.peek(in)) {
      check(frame, maxBytes);
      if (!frame.isWholeIn(in)) {
        return null;
      }
      byte[] payload = frame.readPayload(in);
      WebSocketMessage message =
          frame.opcode().isControl()
              ? WebSocketMessage.control(frame.opcode(), payload)
              : add(frame, payload, maxBytes);
      if (message != null) {
        return message;
      }
    }
    return null;
  }

  /** Whether some fragments of a message have come, and its last has not. */
  public boolean isInMessage() {
    return first != null;
  }

  /** The size of the fragments of an unfinished message. */
  public int heldBytes() {
    return fragments == null ? 0 : fragments.size();
  }

  public void clear() {
    first = null;
    fragments = null;
    fragmentCount = 0;
  }

  private void check(FrameHeader frame, int maxBytes) throws ProtocolViolation {
    frame.checkOrder(isInMessage());
    boolean starts = frame.opcode() == Opcode.TEXT || frame.opcode() == Opcode.BINARY;
    if (!frame.masked()) {
      throw new ProtocolViolation("a client's frames are masked");
    }
    if (frame.compressed() && !(deflate && starts)) {
      throw new ProtocolViolation("compression was not agreed");
    }
    if (!frame.opcode().isControl() && frame.length() > maxBytes - heldBytes()) {
      throw ProtocolViolation.tooBig(maxBytes);
    }
    if (fragmentCount >= MAX_FRAGMENTS) {
      throw new ProtocolViolation(
          WebSocketMessage.TOO_BIG, "a message may have at most " + MAX_FRAGMENTS + " fragments");
    }
  }

  private @Nullable WebSocketMessage add(FrameHeader frame, byte[] payload, int maxBytes)
      throws ProtocolViolation {
    if (frame.fin() && first == null) {
      return message(frame, payload, maxBytes);
    }
    if (first == null || fragments == null) {
      first = frame;
      fragments = new ByteArrayOutputStream();
    }
    fragments.writeBytes(payload);
    fragmentCount++;
    if (!frame.fin()) {
      return null;
    }
    WebSocketMessage whole = message(first, fragments.toByteArray(), maxBytes);
    clear();
    return whole;
  }

  private static WebSocketMessage message(FrameHeader start, byte[] payload, int maxBytes)
      throws ProtocolViolation {
    return new WebSocketMessage(
        start.opcode(),
        start.compressed() ? PerMessageDeflate.inflate(payload, maxBytes) : payload);
  }
}
