package nostr.sluice.proxy.wire;

import io.netty.buffer.ByteBuf;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.concurrent.ThreadLocalRandom;

/** Encodes WebSocket frames, and masks their payloads. */
final class FrameEncoder {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  static final int FIN = 0x80;
  static final int COMPRESSED = 0x40;
  static final int MAX_HEADER = 14;

  private FrameEncoder() {}

  /** Adds one frame to a buffer. The flags are {@link #FIN} and {@link #COMPRESSED}. */
  static ByteBuf append(ByteBuf out, int flags, Opcode opcode, byte[] payload, boolean masked) {
    out.ensureWritable(MAX_HEADER + payload.length).writeByte(flags | opcode.code);
    int maskBit = masked ? 0x80 : 0;
    if (payload.length < 126) {
      out.writeByte(maskBit | payload.length);
    } else if (payload.length <= 0xffff) {
      out.writeByte(maskBit | 126).writeShort(payload.length);
    } else {
      out.writeByte(maskBit | 127).writeLong(payload.length);
    }
    if (!masked) {
      return out.writeBytes(payload);
    }
    int key = ThreadLocalRandom.current().nextInt();
    byte[] maskedPayload = payload.clone();
    mask(maskedPayload, key);
    return out.writeInt(key).writeBytes(maskedPayload);
  }

  /** Masks or unmasks in place, eight bytes at a time. */
  static void mask(byte[] bytes, int key) {
    long twice = (long) key << 32 | Integer.toUnsignedLong(key);
    int i = 0;
    for (; i + Long.BYTES <= bytes.length; i += Long.BYTES) {
      LONGS.set(bytes, i, (long) LONGS.get(bytes, i) ^ twice);
    }
    for (; i < bytes.length; i++) {
      bytes[i] ^= (byte) (key >>> (24 - 8 * (i & 3)));
    }
  }
}
