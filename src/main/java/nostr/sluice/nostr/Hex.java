package nostr.sluice.nostr;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.SecureRandom;
import java.util.HexFormat;

/** Checks and makes lower-case hex, the only form that NIP-01 allows for ids and keys. */
public final class Hex {
  private static final SecureRandom RANDOM = new SecureRandom();
  private static final boolean[] IS_DIGIT = new boolean[256];

  static {
    "0123456789abcdef".chars().forEach(digit -> IS_DIGIT[digit] = true);
  }

  private Hex() {}

  static boolean isLowerCase(String text, int digits) {
    return text.length() == digits && isLowerCase(text.getBytes(UTF_8), 0, digits);
  }

  /** Whether this many lower-case hex digits start at the index. */
  static boolean isLowerCase(byte[] text, int from, int digits) {
    if (digits > text.length - from) {
      return false;
    }
    // Digits and letters come in random order, so a branch between them would be mispredicted.
    boolean hex = true;
    for (int i = from; i < from + digits; i++) {
      hex &= IS_DIGIT[text[i] & 0xff];
    }
    return hex;
  }

  /** Whether it has the form of a key or an id, in either letter case. */
  public static boolean isKeyOrId(String text) {
    return text.length() == 64 && text.chars().allMatch(HexFormat::isHexDigit);
  }

  /** Half of a key or an id: still too many bits to forge, and half as much to store. */
  public static String first128Bits(String hex) {
    return hex.substring(0, 32);
  }

  public static String random(int bytes) {
    byte[] random = new byte[bytes];
    RANDOM.nextBytes(random);
    return HexFormat.of().formatHex(random);
  }
}
