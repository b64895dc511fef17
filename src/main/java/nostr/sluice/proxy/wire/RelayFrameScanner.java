package nostr.sluice.proxy.wire;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Scans the frame headers in the relay's bytes. Events, and messages too large to be a reply, are
 * forwarded as they came, many frames in one slice of the buffer. The rest is decoded.
 */
public final class RelayFrameScanner {
  /** A frame up to this size waits until it is whole, so a relay's crash rarely cuts one short. */
  static final int MAX_BUFFERED_BYTES = 64 * 1024;

  /** Enough for a verb and a subscription id. */
  private static final int START_BYTES = 256;

  private static final long EVENT_PREFIX =
      ByteBuffer.wrap("[\"EVENT\"".getBytes(US_ASCII)).getLong();

  /** Receives all that the relay sent, in order. */
  public interface Sink {
    /** Frames or parts of frames. The sink must release the buffer. */
    void forward(ByteBuf bytes, FrameStreamPosition after);

    void message(WebSocketMessage message);

    /** The first bytes of a message that is forwarded because of its size. */
    default void largeMessage(byte[] start) {}
  }

  private final Sink sink;
  private final boolean forwardEvents;

  private int scanStart;
  private boolean forwarding;
  private long restOfFrame;

  private @Nullable ByteArrayOutputStream fragments;
  private Opcode opcode = Opcode.TEXT;

  /** Without {@code forwardEvents}, small events are decoded too, for compression. */
  public RelayFrameScanner(Sink sink, boolean forwardEvents) {
    this.sink = sink;
    this.forwardEvents = forwardEvents;
  }

  /**
   * Consumes all it can, but starts no message once it has consumed {@code enoughBytes}. What is
   * left must be offered again.
   *
   * @return whether it stopped for that reason, with bytes left
   */
  public boolean read(ByteBuf in, int enoughBytes) throws ProtocolViolation {
    int start = in.readerIndex();
    scanStart = start;
    try {
      for (boolean more = true; more && in.isReadable(); ) {
        if (in.readerIndex() - start >= enoughBytes && isBetweenMessages()) {
          return true;
        }
        more = restOfFrame > 0 ? stream(in) : readFrame(in);
      }
      return false;
    } finally {
      forwardScanned(in);
    }
  }

  public boolean isBetweenMessages() {
    return position() == FrameStreamPosition.BETWEEN_MESSAGES;
  }

  private boolean readFrame(ByteBuf in) throws ProtocolViolation {
    FrameHeader frame = FrameHeader.peek(in);
    if (frame == null) {
      return false;
    }
    frame.checkOrder(forwarding || fragments != null);
    if (frame.masked() || frame.compressed()) {
      throw new ProtocolViolation("the relay masked or compressed a frame");
    }
    boolean large = frame.length() > MAX_BUFFERED_BYTES;
    if (large ? in.readableBytes() < frame.size() + START_BYTES : !frame.isWholeIn(in)) {
      return false;
    }
    if (large && !forwarding && fragments == null && !startsAsEvent(frame, in)) {
      sink.largeMessage(ByteBufUtil.getBytes(in, in.readerIndex() + frame.size(), START_BYTES));
    }
    if (frame.opcode().isControl()) {
      sink.message(WebSocketMessage.control(frame.opcode(), take(frame, in)));
    } else if (fragments != null && frame.length() > MAX_BUFFERED_BYTES - fragments.size()) {
      forwardScanned(in);
      forwarding = true;
      byte[] start = fragments.toByteArray();
      sink.largeMessage(start);
      sink.forward(FrameEncoder.append(in.alloc().ioBuffer(), 0, opcode, start, false), position());
      fragments = null;
    } else if (forwarding
        || large
        || (forwardEvents && fragments == null && startsAsEvent(frame, in))) {
      forward(frame, in);
    } else {
      collect(frame, take(frame, in));
    }
    return true;
  }

  private static boolean startsAsEvent(FrameHeader frame, ByteBuf in) {
    return frame.length() >= Long.BYTES
        && in.getLong(in.readerIndex() + frame.size()) == EVENT_PREFIX;
  }

  private void forward(FrameHeader frame, ByteBuf in) {
    forwarding = !frame.fin();
    if (frame.opcode() != Opcode.CONTINUATION && frame.isWholeIn(in)) {
      in.skipBytes(frame.size() + (int) frame.length());
    } else {
      in.skipBytes(frame.size());
      restOfFrame = frame.length();
      stream(in);
    }
  }

  /** Forwards at the end of a message that came in parts, so that Sluice's own can follow it. */
  private boolean stream(ByteBuf in) {
    int bytes = (int) Math.min(restOfFrame, in.readableBytes());
    in.skipBytes(bytes);
    restOfFrame -= bytes;
    if (position() == FrameStreamPosition.BETWEEN_MESSAGES) {
      forwardScanned(in);
    }
    return true;
  }

  private void collect(FrameHeader frame, byte[] payload) {
    if (fragments == null && frame.fin()) {
      sink.message(new WebSocketMessage(frame.opcode(), payload));
      return;
    }
    if (fragments == null) {
      fragments = new ByteArrayOutputStream();
      opcode = frame.opcode();
    }
    fragments.writeBytes(payload);
    if (frame.fin()) {
      sink.message(new WebSocketMessage(opcode, fragments.toByteArray()));
      fragments = null;
    }
  }

  /** Takes a frame out of the stream. */
  private byte[] take(FrameHeader frame, ByteBuf in) {
    forwardScanned(in);
    byte[] payload = frame.readPayload(in);
    scanStart = in.readerIndex();
    return payload;
  }

  private void forwardScanned(ByteBuf in) {
    int start = scanStart;
    scanStart = in.readerIndex();
    if (scanStart > start) {
      sink.forward(in.retainedSlice(start, scanStart - start), position());
    }
  }

  private FrameStreamPosition position() {
    if (restOfFrame > 0) {
      return FrameStreamPosition.IN_FRAME;
    }
    return forwarding
        ? FrameStreamPosition.BETWEEN_FRAGMENTS
        : FrameStreamPosition.BETWEEN_MESSAGES;
  }
}
