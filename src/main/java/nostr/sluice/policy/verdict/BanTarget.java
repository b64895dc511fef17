package nostr.sluice.policy.verdict;

import java.util.List;
import nostr.sluice.net.IpRange;
import nostr.sluice.nostr.Event;
import nostr.sluice.nostr.Nip19Keys;
import nostr.sluice.policy.client.Client;
import nostr.sluice.text.Excerpt;
import nostr.sluice.text.PhraseSet;
import org.jspecify.annotations.Nullable;

/** What can be banned: addresses, a key, a phrase or a kind of event. */
public sealed interface BanTarget {
  /** Each is also the name of a parameter and of a field in the API. */
  List<String> TYPES = List.of("ip", "pubkey", "phrase", "kind");

  /** One of {@link #TYPES}. */
  String type();

  /** The text that {@link #parse} reads. */
  String value();

  /** As in "this address is banned". */
  String noun();

  /** For an operator, on one line. */
  default String describe() {
    return value();
  }

  /** For an address: at least all the addresses that count as one client. */
  default BanTarget widenedToClient(int ipv6Prefix) {
    return this;
  }

  /** Throws {@link IllegalArgumentException} for a range that may be a typo, such as /2 for /24. */
  default BanTarget requireNarrow() {
    return this;
  }

  /** Throws {@link IllegalArgumentException}, in words that follow the name of the type. */
  static BanTarget parse(String type, String text) {
    return switch (type) {
      case "ip" -> new Addresses(IpRange.parse(text));
      case "pubkey" -> new Key(Nip19Keys.key("npub", text));
      case "phrase" -> Phrase.of(text);
      case "kind" -> Kind.of(text);
      default -> throw new IllegalArgumentException("cannot be banned");
    };
  }

  /** One client's address, or a range of many. */
  record Addresses(IpRange range) implements BanTarget {
    @Override
    public Addresses widenedToClient(int ipv6Prefix) {
      IpRange client = Client.rangeOf(range.network(), ipv6Prefix);
      return client.bits() < range.bits() ? new Addresses(client) : this;
    }

    public boolean hasManyClients(int ipv6Prefix) {
      return range.bits() < Client.rangeOf(range.network(), ipv6Prefix).bits();
    }

    @Override
    public Addresses requireNarrow() {
      if (range.bits() < IpRange.around(range.network(), 8, 16).bits()) {
        throw new IllegalArgumentException(
            "is wider than /8, or /16 in IPv6; if you mean it, use a group under `block`");
      }
      return this;
    }

    @Override
    public String type() {
      return "ip";
    }

    @Override
    public String value() {
      return range.toString();
    }

    @Override
    public String noun() {
      return "address";
    }
  }

  /** The events that name this key as their author, and the connections that prove it. */
  record Key(String value) implements BanTarget {
    @Override
    public String type() {
      return "pubkey";
    }

    @Override
    public String noun() {
      return "key";
    }
  }

  /** The events whose content has this phrase. Spellings that match the same texts are equal. */
  record Phrase(String value, long hash) implements BanTarget {
    private static final int MAX_CHARACTERS = 2 * PhraseSet.MAX_LETTERS;

    static Phrase of(String text) {
      if (text.length() > MAX_CHARACTERS) {
        throw new IllegalArgumentException("is too long; a part of it is enough");
      }
      return new Phrase(text, PhraseSet.hashOf(text));
    }

    @Override
    public String type() {
      return "phrase";
    }

    @Override
    public String noun() {
      return "content";
    }

    @Override
    public String describe() {
      return "the phrase \"" + Excerpt.of(value) + "\"";
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Phrase phrase && hash == phrase.hash;
    }

    @Override
    public int hashCode() {
      return Long.hashCode(hash);
    }
  }

  /** The events of one kind. */
  record Kind(int number) implements BanTarget {
    static Kind of(String text) {
      if (!text.matches("\\d{1,5}") || Integer.parseInt(text) > Event.MAX_KIND) {
        throw new IllegalArgumentException("must be a number from 0 to " + Event.MAX_KIND);
      }
      return new Kind(Integer.parseInt(text));
    }

    @Override
    public String type() {
      return "kind";
    }

    @Override
    public String value() {
      return Integer.toString(number);
    }

    @Override
    public String noun() {
      return "kind";
    }

    @Override
    public String describe() {
      return "kind " + number;
    }
  }
}
