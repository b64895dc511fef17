package nostr.sluice.config.list;

import java.util.Locale;
import java.util.regex.Pattern;

/** What the name of a CSV column or a JSON field says about its values. */
final class ListFieldNames {
  private static final Pattern NO_LETTER = Pattern.compile("[^a-z0-9]+");
  private static final Pattern MEMBERS =
      Pattern.compile(
          "(nostr|hex)?(npub|pubkey|publickey|key)s?(hex)?|hex|ip(v[46])?s?"
              + "|(ip(v[46])?)?(address|addr|cidr|network|subnet|range|prefix)(e?s)?");
  private static final Pattern RANGE_ENDS =
      Pattern.compile("(net|subnet)?mask|prefixlen(gth)?|(ip)?end(ip)?");

  private ListFieldNames() {}

  /** Such as {@code pubkey}, {@code IP Address} and {@code ipv4_cidrs}. */
  static boolean holdsEntries(String name) {
    return MEMBERS.matcher(plain(name)).matches();
  }

  /** Such as {@code netmask}. The address beside it starts a range, and must not be read alone. */
  static boolean endsRange(String name) {
    return RANGE_ENDS.matcher(plain(name)).matches();
  }

  private static String plain(String name) {
    return NO_LETTER.matcher(name.toLowerCase(Locale.ROOT)).replaceAll("");
  }
}
