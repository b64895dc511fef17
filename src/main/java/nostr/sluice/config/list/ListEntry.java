package nostr.sluice.config.list;

import java.util.Optional;
import java.util.regex.Pattern;
import nostr.sluice.net.IpRange;
import nostr.sluice.nostr.Nip19Keys;
import nostr.sluice.policy.client.ListedGroup;

/** One entry of a list: a key, or an address range. */
public sealed interface ListEntry {
  /** How a key or an address starts, also a mistyped one. */
  Pattern RESEMBLANCE =
      Pattern.compile(
          "(?i)nostr:|n(pub|sec|profile)1|\\p{XDigit}{48}|\\d+\\.\\d+\\.\\d+\\.|\\p{XDigit}{4}:\\p{XDigit}*:");

  void addTo(ListedGroup group);

  /** In lower-case hex. */
  record Key(String hex) implements ListEntry {
    public static Key parse(String text) {
      if (text.regionMatches(true, text.indexOf(':') + 1, "nsec1", 0, 5)) {
        throw new IllegalArgumentException(
            "is a secret key; use its npub, and keep this one to yourself");
      }
      return new Key(Nip19Keys.key("npub", text));
    }

    @Override
    public void addTo(ListedGroup group) {
      group.add(hex);
    }
  }

  /** A single address is a range too. */
  record Range(IpRange range) implements ListEntry {
    @Override
    public void addTo(ListedGroup group) {
      group.add(range);
    }
  }

  /** Says what is wrong by an {@link IllegalArgumentException}, in words that follow the text. */
  static ListEntry parse(String text) {
    boolean address =
        text.contains(".") || (text.contains(":") && !text.regionMatches(true, 0, "nostr:", 0, 6));
    return address ? new Range(IpRange.parse(text)) : Key.parse(text);
  }

  static Optional<ListEntry> tryParse(String text) {
    // An exception for each name or note of a long list would take seconds.
    if (!mayBeOne(text)) {
      return Optional.empty();
    }
    try {
      return Optional.of(parse(text));
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  /** Whether the text was probably meant as a key or an address, and so must not be skipped. */
  static boolean resembles(String text) {
    return RESEMBLANCE.matcher(text).lookingAt();
  }

  /** What is wrong with a text that does not parse. */
  static String problemWith(String text) {
    if (text.matches("[\\d.]+\\s*-\\s*[\\d.]+") && resembles(text)) {
      return "is a range from one address to another; write it with a prefix, as in 192.0.2.0/24";
    }
    if (text.startsWith("<")) {
      return "looks like a web page; save the list itself, as text, CSV or JSON";
    }
    if (text.contains("@")) {
      return "is a name, and names are not looked up; use its npub";
    }
    try {
      parse(text);
      return "cannot stand here";
    } catch (IllegalArgumentException e) {
      return String.valueOf(e.getMessage());
    }
  }

  private static boolean mayBeOne(String text) {
    int dots = 0;
    int colons = 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '%') {
        // An IPv6 zone follows, which may be any text.
        return colons >= 2;
      } else if (c == ',' || c == ';' || c == '|') {
        return false;
      }
      dots += c == '.' ? 1 : 0;
      colons += c == ':' ? 1 : 0;
    }
    return text.length() >= 63 || dots == 3 || colons >= 2;
  }
}
