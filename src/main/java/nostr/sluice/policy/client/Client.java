package nostr.sluice.policy.client;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import nostr.sluice.net.IpAddress;
import nostr.sluice.net.IpRange;
import nostr.sluice.nostr.Hex;
import org.jspecify.annotations.Nullable;

/** The address and the keys behind one connection. Only that connection's event loop uses it. */
public final class Client {
  public static final int MAX_KEYS = 16;

  /** Tor's HiddenServiceExportCircuitID names each circuit as an address in this range. */
  private static final IpRange TOR = IpRange.parse("fc00:dead:beef:4dad::/64");

  /** Connection ids end up in Redis, so they must differ between replicas. */
  private static final String PROCESS = Hex.random(6);

  private static final AtomicLong CONNECTIONS = new AtomicLong();

  /** Whether the client has been sent a NIP-42 challenge, and how far its answer is trusted. */
  public enum Challenge {
    NONE,
    /** The proof could have been made for another relay, so it joins no configured group. */
    UNTRUSTED,
    TRUSTED
  }

  private final IpAddress address;
  private final int ipv6Prefix;
  private final boolean reverseProxy;
  private final String ip;
  private final String subnet;
  private final String connectionId = PROCESS + "-" + CONNECTIONS.incrementAndGet();
  private final List<String> keys = new ArrayList<>(0);
  private final List<String> trustedKeys = new ArrayList<>(0);
  private Challenge challenge = Challenge.NONE;
  private @Nullable String exemptAuthor;
  private @Nullable String firstAuthor;

  public Client(IpAddress address, int ipv6Prefix) {
    this(address, ipv6Prefix, false);
  }

  /**
   * One IPv6 user holds a whole prefix, so {@code ipv6Prefix} bits count as one address.
   *
   * @param reverseProxy whether the address is that of a proxy which forwards for others
   */
  public Client(IpAddress address, int ipv6Prefix, boolean reverseProxy) {
    this.address = address;
    this.ipv6Prefix = ipv6Prefix;
    this.reverseProxy = reverseProxy;
    this.ip = rangeOf(address, ipv6Prefix).toString();
    this.subnet = IpRange.around(address, 24, Math.min(48, ipv6Prefix)).toString();
  }

  /** An anonymous client from nowhere, whom the NIP-11 document is written for. */
  public static Client stranger() {
    return new Client(new IpAddress(0, 0), 128);
  }

  /** The addresses that count as one client with this one. */
  public static IpRange rangeOf(IpAddress address, int ipv6Prefix) {
    return IpRange.around(address, 32, isTorCircuit(address) ? 128 : ipv6Prefix);
  }

  public static boolean isTorCircuit(IpAddress address) {
    return TOR.contains(address);
  }

  /**
   * Adds a key that the client has proved. False if it has no room for another.
   *
   * @param trusted whether the proof was surely made for this relay, so that the key's groups apply
   */
  public boolean authenticate(String pubkey, boolean trusted) {
    if (!hasKey(pubkey)) {
      if (keys.size() == MAX_KEYS) {
        return false;
      }
      keys.add(pubkey);
    }
    if (trusted && !trustedKeys.contains(pubkey)) {
      trustedKeys.add(pubkey);
    }
    return true;
  }

  /** Rises whenever an AUTH changes what is known of the client. */
  public int proofCount() {
    return keys.size() + trustedKeys.size();
  }

  public void setChallenge(Challenge sent) {
    challenge = sent;
  }

  /** Whether it could become a member by answering a challenge that it has been sent. */
  public boolean canJoin(Group group) {
    return group.mayHaveKeys()
        && challenge != Challenge.NONE
        && (challenge == Challenge.TRUSTED || group.equals(BuiltInGroup.AUTHENTICATED));
  }

  /** A key in {@code bans.except} whose genuine event it has sent. Anyone can replay one. */
  public @Nullable String exemptAuthor() {
    return exemptAuthor;
  }

  public void setExemptAuthor(String author) {
    exemptAuthor = author;
  }

  /** The key that its first event named: a guess at who is behind it, which nothing proves. */
  public @Nullable String firstAuthor() {
    return firstAuthor;
  }

  /** Returns whether this is its first author. */
  public boolean setFirstAuthor(@Nullable String author) {
    boolean isFirst = firstAuthor == null && author != null;
    if (isFirst) {
      firstAuthor = author;
    }
    return isFirst;
  }

  /** All that it has proved, trusted or not. */
  public List<String> keys() {
    return keys;
  }

  public List<String> trustedKeys() {
    return trustedKeys;
  }

  public IpAddress address() {
    return address;
  }

  public boolean isReverseProxy() {
    return reverseProxy;
  }

  public boolean isAuthenticated() {
    return !keys.isEmpty();
  }

  public boolean hasKey(String pubkey) {
    return keys.contains(pubkey);
  }

  public String firstKey() {
    return keys.get(0);
  }

  public IpRange range() {
    return rangeOf(address, ipv6Prefix);
  }

  /** The {@link #range} as text: what {@code per: ip} counts. */
  public String ip() {
    return ip;
  }

  public String subnet() {
    return subnet;
  }

  public String connectionId() {
    return connectionId;
  }
}
