package nostr.sluice.net;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.BitSet;

/**
 * A set of addresses and ranges, at 16 bytes each. A look-up takes one search for each prefix
 * length in use.
 */
public final class IpRangeSet {
  /** The first address of each range, by prefix length. */
  private final Int128Set[] networks = new Int128Set[129];

  private final BitSet prefixLengths = new BitSet();
  private long heapBytes;

  public void add(IpRange range) {
    if (!prefixLengths.get(range.bits())) {
      networks[range.bits()] = new Int128Set();
      prefixLengths.set(range.bits());
    }
    Int128Set set = networks[range.bits()];
    heapBytes -= set.heapBytes();
    set.add(range.network().high(), range.network().low());
    heapBytes += set.heapBytes();
  }

  /** Whether any range holds the address. No IPv6 range holds an IPv4 address. */
  public boolean covers(IpAddress address) {
    for (int bits = prefixLengths.nextSetBit(address.isV4() ? IpRange.V4_OFFSET : 0);
        bits >= 0;
        bits = prefixLengths.nextSetBit(bits + 1)) {
      IpAddress network = address.masked(bits);
      if (networks[bits].contains(network.high(), network.low())) {
        return true;
      }
    }
    return false;
  }

  /** Whether exactly this range was added. */
  public boolean contains(IpRange range) {
    return prefixLengths.get(range.bits())
        && networks[range.bits()].contains(range.network().high(), range.network().low());
  }

  public int size() {
    return prefixLengths.stream().map(bits -> networks[bits].size()).sum();
  }

  public long heapBytes() {
    return heapBytes;
  }

  /** Both must be compacted. */
  public boolean hasSameRanges(IpRangeSet other) {
    return prefixLengths.equals(other.prefixLengths)
        && prefixLengths.stream()
            .allMatch(bits -> networks[bits].hasSameValues(other.networks[bits]));
  }

  public void writeTo(DataOutput out) throws IOException {
    out.writeByte(prefixLengths.cardinality());
    for (int bits : prefixLengths.stream().toArray()) {
      out.writeByte(bits);
      networks[bits].writeTo(out);
    }
  }

  /** Fills an empty set with what {@link #writeTo} wrote. */
  public void readFrom(DataInput in) throws IOException {
    for (int left = in.readUnsignedByte(); left > 0; left--) {
      int bits = in.readUnsignedByte();
      networks[bits] = new Int128Set();
      networks[bits].readFrom(in);
      prefixLengths.set(bits);
    }
    compact();
  }

  public void compact() {
    prefixLengths.stream().forEach(bits -> networks[bits].compact());
    heapBytes = prefixLengths.stream().mapToLong(bits -> networks[bits].heapBytes()).sum();
  }
}
