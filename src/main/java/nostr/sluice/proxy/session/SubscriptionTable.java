package nostr.sluice.proxy.session;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.MessageWriter;
import nostr.sluice.nostr.Sha256;
import nostr.sluice.nostr.Verb;
import nostr.sluice.policy.cap.SubscriptionsCap;
import nostr.sluice.policy.request.RequestedKinds;
import nostr.sluice.policy.verdict.Verdict;
import org.jspecify.annotations.Nullable;

/**
 * The subscriptions, or the negentropy sessions, of one connection. An id is open as soon as its
 * REQ is read, so that a CLOSE right behind it is known to be free before the REQ has its verdict.
 */
final class SubscriptionTable {
  private static final int MAX_REFUSED = 1_000;
  private static final int MAX_ID_LENGTH = 64;
  private static final int BYTES_PER_ID = 170;

  /** One id, from its first REQ to its end. */
  static final class Entry {
    private final String key;
    private int awaitingVerdict;
    private boolean atRelay;
    private boolean outlivesClose;
    private RequestedKinds kinds = RequestedKinds.NOTHING;

    private Entry(String key) {
      this.key = key;
    }

    boolean isAtRelay() {
      return atRelay;
    }
  }

  private final Verb closeVerb;
  private final Map<String, Entry> open = new HashMap<>();

  /** Ids that the relay never saw. Some relays disconnect a client that closes unknown ids. */
  private final Set<String> refused = new LinkedHashSet<>();

  /**
   * Open ids for which the relay sent CLOSED, oldest first. It may have meant a COUNT or another
   * REQ of that id, so under a cap each still counts until Sluice has closed it at the relay.
   */
  private final Set<String> closedByRelay = new LinkedHashSet<>();

  private OptionalInt cap = OptionalInt.empty();

  /** What the relay may still serve under an id that was forgotten, or that is kept as a digest. */
  private RequestedKinds unclosable = RequestedKinds.NOTHING;

  private long kindsBytes;

  SubscriptionTable(Verb closeVerb) {
    this.closeVerb = closeVerb;
  }

  /** The message that ends this id at the relay. */
  String closeMessage(String id) {
    return MessageWriter.close(closeVerb, id);
  }

  /** The message that tells the client that this id has ended. */
  String refusalMessage(String id, Verdict.Refusal refusal) {
    return refusal.replyTo(
        new ClientMessage.Plain(closeVerb == Verb.CLOSE ? Verb.REQ : Verb.NEG_OPEN, id));
  }

  int size() {
    return open.size() - closedByRelay.size();
  }

  boolean isCapped() {
    return cap.isPresent();
  }

  int limit() {
    return cap.orElse(SubscriptionsCap.DEFAULT.max());
  }

  /** Makes room for an id under the current cap. Returns the ids to close at the relay. */
  List<String> makeRoom(String id, OptionalInt capNow) {
    cap = capNow;
    var freed = new ArrayList<String>(0);
    while (!closedByRelay.isEmpty() && open.size() >= limit() && !isOpen(id)) {
      String oldest = closedByRelay.iterator().next();
      close(oldest);
      freed.add(oldest);
    }
    return freed;
  }

  long heldBytes() {
    return (long) BYTES_PER_ID * (open.size() + refused.size()) + kindsBytes;
  }

  boolean isOpen(String id) {
    return open.containsKey(key(id));
  }

  /** Opens or replaces a subscription until {@link #applyVerdict}. Null if there is no room. */
  @Nullable Entry reserve(String id) {
    String key = key(id);
    if (open.size() >= limit() && !open.containsKey(key)) {
      noteRefused(key);
      return null;
    }
    refused.remove(key);
    closedByRelay.remove(key);
    Entry entry = open.computeIfAbsent(key, Entry::new);
    entry.awaitingVerdict++;
    return entry;
  }

  /**
   * Returns whether the refusal ends a subscription that the relay still serves.
   *
   * @param kinds what the message asks for; a round of negentropy asks for nothing new
   */
  boolean applyVerdict(Entry entry, boolean admitted, RequestedKinds kinds) {
    if (admitted && (entry.outlivesClose || entry.key.length() > MAX_ID_LENGTH)) {
      unclosable = unclosable.with(kinds);
    }
    if (admitted && !kinds.isEmpty() && entry.equals(open.get(entry.key))) {
      // A relay that rejects a REQ may keep the subscription that it was to replace.
      setKinds(entry, entry.kinds.with(kinds));
    }
    boolean mustClose = entry.atRelay && !admitted;
    entry.atRelay = admitted;
    if (--entry.awaitingVerdict == 0 && !admitted && open.remove(entry.key, entry)) {
      setKinds(entry, RequestedKinds.NOTHING);
      noteRefused(entry.key);
    }
    return mustClose;
  }

  /**
   * In place of {@link #applyVerdict}, for a message that is closed or replaced before it is sent.
   */
  void withdraw(Entry entry) {
    entry.awaitingVerdict--;
  }

  /** Null if the client never opened this id, or has closed it before. */
  @Nullable Entry close(String id) {
    String key = key(id);
    closedByRelay.remove(key);
    Entry entry = refused.remove(key) ? new Entry(key) : open.remove(key);
    if (entry != null) {
      setKinds(entry, RequestedKinds.NOTHING);
    }
    return entry;
  }

  /** To be called before an id is closed by a message that the relay may reject. */
  void mayStayOpen(String id) {
    Entry entry = open.get(key(id));
    if (entry != null) {
      entry.outlivesClose = true;
      unclosable = unclosable.with(entry.kinds);
    }
  }

  /** The kinds of each subscription that the relay serves, and that Sluice can close, by its id. */
  Map<String, RequestedKinds> active() {
    return open.values().stream()
        .filter(entry -> entry.atRelay && entry.key.length() <= MAX_ID_LENGTH)
        .collect(toMap(entry -> entry.key, entry -> entry.kinds));
  }

  RequestedKinds unclosable() {
    return unclosable;
  }

  /** Forgets a subscription that Sluice closes. Returns whether the client must still be told. */
  boolean revoke(String id) {
    boolean clientWasTold = closedByRelay.remove(id);
    Entry entry = requireNonNull(open.get(id));
    entry.awaitingVerdict++;
    applyVerdict(entry, false, RequestedKinds.NOTHING);
    return !clientWasTold;
  }

  void endedByRelay(String id) {
    Entry entry = open.get(key(id));
    if (entry == null) {
      return;
    }
    if (!isCapped()) {
      unclosable = unclosable.with(entry.kinds);
      entry.atRelay = false;
      if (entry.awaitingVerdict == 0) {
        close(id);
      }
    } else if (entry.awaitingVerdict == 0 && entry.key.equals(id)) {
      closedByRelay.add(id);
    }
  }

  private void setKinds(Entry entry, RequestedKinds kinds) {
    kindsBytes += kinds.heldBytes() - entry.kinds.heldBytes();
    entry.kinds = kinds;
  }

  private void noteRefused(String key) {
    refused.add(key);
    if (refused.size() > MAX_REFUSED) {
      refused.remove(refused.iterator().next());
    }
  }

  /**
   * A long id is kept as a digest, which is longer than any other key. The digest is taken of JSON,
   * because UTF-8 encodes all lone surrogates alike.
   */
  private String key(String id) {
    return id.length() <= MAX_ID_LENGTH ? id : "#" + Sha256.hex(closeMessage(id));
  }
}
