package nostr.sluice.policy.client;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Optional;
import java.util.OptionalLong;
import nostr.sluice.net.Int128Set;
import nostr.sluice.net.IpAddress;
import nostr.sluice.net.IpRange;
import nostr.sluice.net.IpRangeSet;
import org.jspecify.annotations.Nullable;

/**
 * A group whose keys and address ranges are listed in the config, or in files that it names. The
 * loader fills it, and it does not change while its config is in force. A group that fills itself
 * keeps each of its sets of members in one too.
 */
public final class ListedGroup implements ConfiguredGroup {
  private final String name;
  private final Instant loadedAt = Instant.now();

  /** The last 128 bits of each key: too many to forge, and untouched by mined vanity prefixes. */
  private volatile Int128Set keys = new Int128Set();

  private volatile IpRangeSet ranges = new IpRangeSet();

  public ListedGroup(String name) {
    this.name = name;
  }

  /** The key is 64 lower-case hex digits. */
  public void add(String key) {
    keys.add(bitsAt(key, 32), bitsAt(key, 48));
  }

  public void add(IpRange range) {
    ranges.add(range);
  }

  /** Call it after the last {@code add}. Until then, look-ups are slow and repeats are counted. */
  public void compact() {
    keys.compact();
    ranges.compact();
  }

  /** Frees its own members, and shares those of another group. */
  public void replaceMembers(ListedGroup other) {
    keys = other.keys;
    ranges = other.ranges;
  }

  /** Both must be compacted. */
  public boolean hasSameMembers(ListedGroup other) {
    return keys.hasSameValues(other.keys) && ranges.hasSameRanges(other.ranges);
  }

  /** State files hold this layout, so a change to it needs a new version of theirs. */
  public void writeTo(DataOutput out) throws IOException {
    keys.writeTo(out);
    ranges.writeTo(out);
  }

  /** Fills an empty group with what {@link #writeTo} wrote. */
  public void readFrom(DataInput in) throws IOException {
    keys.readFrom(in);
    ranges.readFrom(in);
  }

  public boolean isEmpty() {
    return keyCount() == 0 && rangeCount() == 0;
  }

  public int keyCount() {
    return keys.size();
  }

  public int rangeCount() {
    return ranges.size();
  }

  /** Whether exactly this range is listed. */
  public boolean hasRange(IpRange range) {
    return ranges.contains(range);
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public boolean mayHaveKeys() {
    return keyCount() > 0;
  }

  @Override
  public boolean lists(@Nullable IpAddress address, @Nullable String key) {
    return (key != null && mayHaveKeys() && keys.contains(bitsAt(key, 32), bitsAt(key, 48)))
        || (address != null && ranges.covers(address));
  }

  @Override
  public long heapBytes() {
    return keys.heapBytes() + ranges.heapBytes();
  }

  @Override
  public OptionalLong size() {
    return OptionalLong.of((long) keyCount() + rangeCount());
  }

  @Override
  public Optional<Instant> loadedAt() {
    return Optional.of(loadedAt);
  }

  @Override
  public String describe() {
    return "has %d keys and %d address ranges".formatted(keyCount(), rangeCount());
  }

  private static long bitsAt(String hex, int digit) {
    return HexFormat.fromHexDigitsToLong(hex, digit, digit + 16);
  }
}
