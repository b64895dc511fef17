package nostr.sluice.policy.client;

import java.util.HexFormat;
import nostr.sluice.net.Int128Set;

/**
 * A set of public keys, at 16 bytes each. It keeps a key's last 128 bits: too many to forge, and
 * untouched by the mining of vanity prefixes.
 */
final class PubkeySet {
  private final Int128Set values = new Int128Set();

  /** The key is 64 hex digits. */
  void add(String key) {
    values.add(high(key), low(key));
  }

  boolean contains(String key) {
    return values.size() > 0 && values.contains(high(key), low(key));
  }

  int size() {
    return values.size();
  }

  long heapBytes() {
    return values.heapBytes();
  }

  void compact() {
    values.compact();
  }

  private static long high(String key) {
    return HexFormat.fromHexDigitsToLong(key, 32, 48);
  }

  private static long low(String key) {
    return HexFormat.fromHexDigitsToLong(key, 48, 64);
  }
}
