package nostr.sluice.net;

import io.netty.util.NetUtil;
import java.nio.ByteBuffer;
import java.util.Optional;

/** An address as 128 bits. IPv4 is held in its mapped form, so each address has one value. */
public record IpAddress(long high, long low) {
  private static final long V4_MAPPED = 0xffffL;

  public static IpAddress of(byte[] bytes) {
    var buffer = ByteBuffer.wrap(bytes);
    return bytes.length == 4
        ? new IpAddress(0, V4_MAPPED << 32 | Integer.toUnsignedLong(buffer.getInt()))
        : new IpAddress(buffer.getLong(), buffer.getLong());
  }

  /** Reads a literal address. It never looks up a name. */
  public static Optional<IpAddress> parse(String text) {
    return Optional.ofNullable(NetUtil.createByteArrayFromIpAddressString(text)).map(IpAddress::of);
  }

  public boolean isV4() {
    return high == 0 && low >>> 32 == V4_MAPPED;
  }

  /** Keeps the first {@code bits} of the 128, and clears the rest. */
  IpAddress masked(int bits) {
    return new IpAddress(high & mask(bits), low & mask(bits - 64));
  }

  private static long mask(int bits) {
    return bits <= 0 ? 0 : -1L << (64 - Math.min(bits, 64));
  }

  @Override
  public String toString() {
    byte[] bytes = ByteBuffer.allocate(16).putLong(high).putLong(low).array();
    return isV4() ? NetUtil.bytesToIpAddress(bytes, 12, 4) : NetUtil.bytesToIpAddress(bytes);
  }
}
