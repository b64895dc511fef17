package nostr.sluice.proxy.wire;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.zip.DataFormatException;
import java.util.zip.Deflater;
import java.util.zip.Inflater;

/**
 * The permessage-deflate extension, with no context kept between messages. That compresses less,
 * but zlib's 300 KiB then belong to an event loop, and not to each connection.
 */
public final class PerMessageDeflate {
  /** The response to an offer that {@link #accepts} is true of. */
  public static final String RESPONSE_HEADER =
      "permessage-deflate; server_no_context_takeover; client_no_context_takeover";

  /** The JDK cannot shrink its window, so an offer that asks for that is declined. */
  private static final Pattern OFFER =
      Pattern.compile(
          "permessage-deflate(;((server|client)_no_context_takeover|client_max_window_bits(=\"?\\d+\"?)?)){0,3}");

  /** Ends every flushed block, and is left off on the wire. */
  private static final byte[] TAIL = {0, 0, -1, -1};

  private static final int STORED_HEADER_BYTES = 5;

  private static final ThreadLocal<Deflater> DEFLATER =
      ThreadLocal.withInitial(() -> new Deflater(Deflater.BEST_SPEED, true));
  private static final ThreadLocal<Inflater> INFLATER =
      ThreadLocal.withInitial(() -> new Inflater(true));

  private PerMessageDeflate() {}

  /** Whether any of these Sec-WebSocket-Extensions headers offers what Sluice can agree to. */
  public static boolean accepts(List<String> headers) {
    return headers.stream()
        .flatMap(header -> Arrays.stream(header.replaceAll("\\s", "").split(",", -1)))
        .anyMatch(OFFER.asMatchPredicate());
  }

  /** The output refers to nothing before {@code from}, so it may follow any other whole block. */
  static byte[] compress(byte[] plain, int from) {
    Deflater deflater = DEFLATER.get();
    deflater.reset();
    deflater.setInput(plain, from, plain.length - from);
    byte[] out = new byte[plain.length + plain.length / 8 + 64];
    int length = deflater.deflate(out, 0, out.length, Deflater.SYNC_FLUSH);
    return Arrays.copyOf(out, length - TAIL.length);
  }

  /**
   * Puts the first bytes of a message, in a stored block of RFC 1951, before its compressed rest.
   */
  static byte[] withStoredStart(byte[] plain, int length, byte[] compressedRest) {
    return ByteBuffer.allocate(STORED_HEADER_BYTES + length + compressedRest.length)
        .order(ByteOrder.LITTLE_ENDIAN)
        .put((byte) 0)
        .putShort((short) length)
        .putShort((short) ~length)
        .put(plain, 0, length)
        .put(compressedRest)
        .array();
  }

  /** Stops as soon as the output passes {@code maxBytes}. */
  static byte[] inflate(byte[] compressed, int maxBytes) throws ProtocolViolation {
    Inflater inflater = INFLATER.get();
    inflater.reset();
    inflater.setInput(
        ByteBuffer.allocate(compressed.length + TAIL.length).put(compressed).put(TAIL).array());
    var plain = new ByteArrayOutputStream();
    byte[] chunk = new byte[4096];
    try {
      for (int n = inflater.inflate(chunk); n > 0; n = inflater.inflate(chunk)) {
        if (plain.size() + n > maxBytes) {
          throw ProtocolViolation.tooBig(maxBytes);
        }
        plain.write(chunk, 0, n);
      }
    } catch (DataFormatException e) {
      throw new ProtocolViolation("bad compressed data");
    }
    return plain.toByteArray();
  }
}
