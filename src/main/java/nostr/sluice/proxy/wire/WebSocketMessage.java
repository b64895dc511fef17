package nostr.sluice.proxy.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;

/** A whole WebSocket message or a control frame: unmasked, in one piece and uncompressed. */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too hot a path for a copy.
public record WebSocketMessage(Opcode opcode, byte[] payload) {
  public static final int GOING_AWAY = 1001;
  public static final int PROTOCOL_ERROR = 1002;
  public static final int POLICY_VIOLATION = 1008;
  public static final int TOO_BIG = 1009;
  public static final int SERVER_ERROR = 1011;
  public static final int RESTARTING = 1012;
  public static final int OVERLOADED = 1013;

  public static WebSocketMessage text(String text) {
    return new WebSocketMessage(Opcode.TEXT, text.getBytes(UTF_8));
  }

  /** The reason must fit a control frame: 123 bytes. */
  public static WebSocketMessage close(int code, String reason) {
    byte[] text = reason.getBytes(UTF_8);
    return new WebSocketMessage(
        Opcode.CLOSE,
        ByteBuffer.allocate(2 + text.length).putShort((short) code).put(text).array());
  }

  /** Validates a received control frame. A close code such as 1006 must never be sent. */
  static WebSocketMessage control(Opcode opcode, byte[] payload) throws ProtocolViolation {
    if (opcode == Opcode.CLOSE && payload.length > 0) {
      ByteBuf close = Unpooled.wrappedBuffer(payload);
      int code = payload.length < 2 ? 0 : close.readUnsignedShort();
      boolean assigned = code >= 1000 && code <= 1014 && (code < 1004 || code > 1006);
      if (!(assigned || (code >= 3000 && code < 5000)) || !ByteBufUtil.isText(close, UTF_8)) {
        throw new ProtocolViolation("bad close code or reason");
      }
    }
    return new WebSocketMessage(opcode, payload);
  }
}
