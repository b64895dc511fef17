package nostr.sluice.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** A WebSocket frame, coded without any of Sluice's own code. */
@SuppressWarnings("ArrayRecordComponent")
public record Frame(int firstByte, byte[] payload) {
  public static final int FIN = 0x80;
  public static final int COMPRESSED = 0x40;
  public static final int CONTINUATION = 0;
  public static final int TEXT = 1;
  public static final int BINARY = 2;
  public static final int CLOSE = 8;
  public static final int PING = 9;
  public static final int PONG = 10;

  private static final int MASK = 0x12349678;

  public static Frame of(int firstByte, String payload) {
    return new Frame(firstByte, payload.getBytes(UTF_8));
  }

  public static Frame text(String text) {
    return of(FIN | TEXT, text);
  }

  public static Frame close(int code, String reason) {
    byte[] text = reason.getBytes(UTF_8);
    return new Frame(
        FIN | CLOSE, ByteBuffer.allocate(2 + text.length).putShort((short) code).put(text).array());
  }

  static Frame read(DataInputStream in) throws IOException {
    int first = in.readUnsignedByte();
    int second = in.readUnsignedByte();
    long length = second & 0x7f;
    length = length == 126 ? in.readUnsignedShort() : length == 127 ? in.readLong() : length;
    int mask = second >= 0x80 ? in.readInt() : 0;
    byte[] payload = new byte[Math.toIntExact(length)];
    in.readFully(payload);
    applyMask(mask, payload, 0);
    return new Frame(first, payload);
  }

  public byte[] encode(boolean masked) {
    var out = ByteBuffer.allocate(14).put((byte) firstByte);
    int maskBit = masked ? 0x80 : 0;
    if (payload.length < 126) {
      out.put((byte) (maskBit | payload.length));
    } else if (payload.length < 65536) {
      out.put((byte) (maskBit | 126)).putShort((short) payload.length);
    } else {
      out.put((byte) (maskBit | 127)).putLong(payload.length);
    }
    if (masked) {
      out.putInt(MASK);
    }
    int start = out.position();
    byte[] frame = Arrays.copyOf(out.array(), start + payload.length);
    System.arraycopy(payload, 0, frame, start, payload.length);
    applyMask(masked ? MASK : 0, frame, start);
    return frame;
  }

  /** Works on four bytes at a time, since some tests send hundreds of megabytes. */
  private static void applyMask(int mask, byte[] bytes, int start) {
    if (mask == 0) {
      return;
    }
    var words = ByteBuffer.wrap(bytes);
    int at = start;
    for (; at + 4 <= bytes.length; at += 4) {
      words.putInt(at, words.getInt(at) ^ mask);
    }
    for (int shift = 24; at < bytes.length; at++, shift -= 8) {
      bytes[at] ^= (byte) (mask >> shift);
    }
  }

  public int opcode() {
    return firstByte & 0x0f;
  }

  public String asText() {
    return new String(payload, UTF_8);
  }

  /** A close frame as its code, a space and its reason. */
  public String asClose() {
    return payload.length == 0
        ? "none"
        : (Short.toUnsignedInt(ByteBuffer.wrap(payload).getShort())
                + " "
                + new String(payload, 2, payload.length - 2, UTF_8))
            .strip();
  }
}
