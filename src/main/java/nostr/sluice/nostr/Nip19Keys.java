package nostr.sluice.nostr;

import java.util.HexFormat;
import java.util.Locale;

/**
 * Parses keys as people write them: 64 hex digits, or NIP-19's bech32, with or without NIP-21's
 * {@code nostr:}. No error message contains the key.
 */
public final class Nip19Keys {
  private static final String SCHEME = "nostr:";
  private static final String ALPHABET = "qpzry9x8gf2tvdw0s3jn54khce6mua7l";
  private static final int[] GENERATOR = {
    0x3b6a57b2, 0x26508e6d, 0x1ea119fa, 0x3d4233dd, 0x2a1462b3
  };

  /** Five bits each: the 256 of a key, and 4 of padding. */
  private static final int KEY_DIGITS = 52;

  private static final int CHECKSUM_DIGITS = 6;

  private Nip19Keys() {}

  /**
   * A key in lower-case hex.
   *
   * @param prefix {@code npub} or {@code nsec}, whichever is wanted
   */
  public static String key(String prefix, String text) {
    String lower = text.strip().toLowerCase(Locale.ROOT);
    if (lower.startsWith(SCHEME)) {
      lower = lower.substring(SCHEME.length()).strip();
    }
    if (Hex.isLowerCase(lower, 64)) {
      return lower;
    }
    if (!lower.startsWith(prefix + "1")) {
      throw new IllegalArgumentException("must be an " + prefix + " or 64 hex digits");
    }
    int[] digits = lower.chars().skip(prefix.length() + 1L).map(ALPHABET::indexOf).toArray();
    if (digits.length != KEY_DIGITS + CHECKSUM_DIGITS || !checksumHolds(prefix, digits)) {
      throw new IllegalArgumentException("is a mistyped " + prefix + "; copy it again");
    }
    byte[] key = new byte[32];
    for (int bit = 0; bit < 256; bit++) {
      key[bit / 8] |= (byte) (((digits[bit / 5] >> (4 - bit % 5)) & 1) << (7 - bit % 8));
    }
    return HexFormat.of().formatHex(key);
  }

  /** BIP-173: over the prefix's high bits, a zero, its low bits, and the digits. */
  private static boolean checksumHolds(String prefix, int[] digits) {
    int sum = prefix.chars().map(c -> c >> 5).reduce(1, Nip19Keys::mix);
    sum = prefix.chars().map(c -> c & 31).reduce(mix(sum, 0), Nip19Keys::mix);
    for (int digit : digits) {
      if (digit < 0) {
        return false;
      }
      sum = mix(sum, digit);
    }
    return sum == 1;
  }

  private static int mix(int sum, int digit) {
    int next = ((sum & 0x1ffffff) << 5) ^ digit;
    for (int bit = 0; bit < GENERATOR.length; bit++) {
      if (((sum >>> (25 + bit)) & 1) == 1) {
        next ^= GENERATOR[bit];
      }
    }
    return next;
  }
}
