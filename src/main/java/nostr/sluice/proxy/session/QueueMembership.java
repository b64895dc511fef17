package nostr.sluice.proxy.session;

import nostr.sluice.config.Route;
import nostr.sluice.config.Upstream;
import nostr.sluice.nostr.RelayMessage;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.client.Group;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.queue.Read;
import nostr.sluice.queue.ReadQueue;
import nostr.sluice.queue.Reader;
import org.jspecify.annotations.Nullable;

/** One connection's place in its route's {@link ReadQueue}. It joins at its first read. */
final class QueueMembership {
  /** Where the connection belongs. An AUTH or a reload may change that. */
  private record Key(ReadQueue queue, String account, boolean first) {}

  private record Place(Key key, Reader reader) {}

  private final SessionContext context;
  private final SentReads sent;
  private final Runnable onTurn;
  private final Upstream upstream;
  private ReadQueue queue;
  private @Nullable Place place;
  private int changesSeen;
  private int waiting;

  /** {@code onTurn} runs on the connection's event loop, when {@link #tryStart} will succeed. */
  QueueMembership(SessionContext context, Runnable onTurn) {
    this.context = context;
    this.sent = new SentReads(context);
    this.onTurn = onTurn;
    Route route = context.route().settings();
    this.upstream = route.relay().upstream();
    this.queue = context.queues().of(route);
  }

  /** Whether the first waiting read may be sent now. {@code reads} counts it and all behind it. */
  boolean tryStart(ParsedMessage parsed, int reads) {
    Place current = placeFor(parsed.request());
    var cost = new ReadCost(context, parsed, sent);
    Read read = current.key.queue.tryStart(current.reader, reads, cost::add);
    waiting = read == null ? reads : reads - 1;
    if (read != null) {
      sent.addBytes(parsed.frame().payload().length);
      sent.add(parsed.message(), current.key.queue, read);
    }
    return read != null;
  }

  void setWaiting(int reads) {
    if (place != null && reads != waiting) {
      waiting = reads;
      place.key.queue.setWaiting(place.reader, reads);
    }
  }

  /** The client has closed or replaced the read with this id. */
  void close(ReadId id) {
    sent.close(id);
  }

  void onRelayMessage(RelayMessage message) {
    if (place != null && message.answersRead()) {
      sent.onAnswer(message);
    } else if (place != null && message.type() == RelayMessage.Type.NOTICE) {
      place.reader.markInFlightAsMaybeRejected();
    }
  }

  /** Whether the relay's messages are left unread. */
  void setStalled(boolean isStalled) {
    if (place != null && isStalled != sent.isStalled()) {
      place.reader.setStalled(isStalled);
    }
    sent.setStalled(isStalled);
  }

  void leave() {
    if (place != null) {
      place.key.queue.leave(place.reader);
      place = null;
    }
  }

  long heldBytes() {
    return sent.heldBytes();
  }

  private Place placeFor(AdmissionRequest request) {
    Route route = context.route().settings();
    Client client = context.client();
    int changes = context.route().version() + client.proofCount();
    if (place != null && changes == changesSeen) {
      return place;
    }
    changesSeen = changes;
    // A connection stays with its relay, also when a reload gives the route another.
    queue = route.relay().upstream().equals(upstream) ? context.queues().of(route) : queue;
    var key =
        new Key(
            queue,
            route.queue().accountOf(request, route.name()),
            Group.anyContains(route.queue().first(), client, null));
    if (place == null || !place.key.equals(key)) {
      leave();
      Runnable onLoop = () -> context.clientPeer().execute(onTurn);
      place = new Place(key, key.queue.join(key.account, key.first, onLoop));
      place.reader.setStalled(sent.isStalled());
    }
    return place;
  }
}
