package nostr.sluice.nostr;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Validates and searches UTF-8 text, eight bytes at a time. */
final class Utf8Scanner {
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  /** Multiplied by a byte, this repeats that byte eight times. */
  private static final long EACH = 0x0101010101010101L;

  private static final long TOP_BITS = EACH << 7;

  private Utf8Scanner() {}

  static boolean isValid(byte[] text) {
    int at = 0;
    while (at + Long.BYTES <= text.length && (word(text, at) & TOP_BITS) == 0) {
      at += Long.BYTES;
    }
    while (at < text.length && text[at] >= 0) {
      at++;
    }
    return at == text.length
        || ByteBufUtil.isText(Unpooled.wrappedBuffer(text), at, text.length - at, UTF_8);
  }

  /** The index of the next quote, backslash or control character; else the length. */
  static int endOfPlainText(byte[] text, int from) {
    int at = from;
    for (; at + Long.BYTES <= text.length; at += Long.BYTES) {
      long word = word(text, at);
      long found =
          below(' ', word) | below(1, word ^ (EACH * '"')) | below(1, word ^ (EACH * '\\'));
      if (found != 0) {
        return at + Long.numberOfTrailingZeros(found) / Byte.SIZE;
      }
    }
    while (at < text.length && (text[at] & 0xff) >= ' ' && text[at] != '"' && text[at] != '\\') {
      at++;
    }
    return at;
  }

  /** Sets the top bit of the first byte that is below a bound, and of no byte before it. */
  private static long below(int bound, long word) {
    return (word - EACH * bound) & ~word & TOP_BITS;
  }

  private static long word(byte[] text, int at) {
    return (long) WORDS.get(text, at);
  }
}
