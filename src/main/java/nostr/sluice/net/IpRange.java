package nostr.sluice.net;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A CIDR range: the addresses whose first {@code bits} are those of {@code network}.
 *
 * @param bits counted over all 128, so an IPv4 /24 has 120
 */
public record IpRange(IpAddress network, int bits) {
  static final int V4_OFFSET = 96;
  private static final Pattern FORM = Pattern.compile("([^/\\s]+)\\s*(?:/\\s*(\\d{1,3}))?");

  public IpRange {
    network = network.masked(bits);
  }

  /** The range around an address, with a prefix length for each family. */
  public static IpRange around(IpAddress address, int v4Prefix, int v6Prefix) {
    return new IpRange(address, address.isV4() ? V4_OFFSET + v4Prefix : v6Prefix);
  }

  /** Reads {@code 10.0.0.0/8}, {@code 2001:db8::/32} or a single address. */
  public static IpRange parse(String text) {
    Matcher form = FORM.matcher(text);
    IpAddress address = form.matches() ? IpAddress.parse(form.group(1)).orElse(null) : null;
    if (address == null) {
      throw new IllegalArgumentException(
          "is not an address or a range; try 10.0.0.0/8 (names are not looked up)");
    }
    int maxPrefix = text.contains(":") ? 128 : 32;
    int prefix = form.group(2) == null ? maxPrefix : Integer.parseInt(form.group(2));
    if (prefix > maxPrefix) {
      throw new IllegalArgumentException("has too long a prefix; use /" + maxPrefix + " or less");
    }
    return new IpRange(address, 128 - maxPrefix + prefix);
  }

  /** An IPv6 range such as {@code ::/0} holds no IPv4 address, though its bits would match. */
  public boolean contains(IpAddress address) {
    return address.isV4() == network.isV4() && address.masked(bits).equals(network);
  }

  @Override
  public String toString() {
    if (bits == 128) {
      return network.toString();
    }
    return network + "/" + (network.isV4() ? bits - V4_OFFSET : bits);
  }
}
