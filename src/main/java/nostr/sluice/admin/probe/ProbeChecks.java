package nostr.sluice.admin.probe;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.http.WebSocket;
import io.vertx.core.json.DecodeException;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.util.List;
import java.util.function.Predicate;
import nostr.sluice.nostr.Event;
import nostr.sluice.nostr.Signer;

/** The messages that a probe sends to a relay, and the replies that count as a pass. */
final class ProbeChecks {
  /** NIP-78's application data, of which a relay keeps only the newest for each key and tag. */
  private static final int KIND = 30078;

  private static final String TAG = "sluice-probe";

  /** A relay's message. OK, EOSE, CLOSED and EVENT have an id second, and their payload last. */
  private record Reply(Object verb, Object id, Object last, boolean accepted) {
    static Reply of(String text) {
      try {
        var message = new JsonArray(text);
        Object last = message.getValue(message.size() - 1);
        return new Reply(message.getValue(0), message.getValue(1), last, message.contains(true));
      } catch (DecodeException | IndexOutOfBoundsException notAReply) {
        return new Reply("", "", "", false);
      }
    }

    boolean hasPrefix(String choices) {
      return last instanceof String reason && reason.matches("(?s)(ERROR: )?(" + choices + "):.*");
    }
  }

  private final WebSocket socket;
  private final Signer key;
  private final Promise<Void> ended = Promise.promise();

  ProbeChecks(WebSocket socket, Signer key) {
    this.socket = socket;
    this.key = key;
    socket.closeHandler(closed -> ended.tryFail("it closed the connection"));
    socket.exceptionHandler(ended::tryFail);
  }

  /** Also passes if the relay refuses the REQ, as a private relay should. */
  Future<Void> read() {
    return subscribe(
        "read",
        reply -> "EOSE".equals(reply.verb) || reply.hasPrefix("auth-required|restricted|blocked"));
  }

  /** Writes an event and reads it back, also after EOSE: some relays say OK before they store. */
  Future<Void> write() {
    Event event = key.sign(KIND, Instant.now(), List.of(List.of("d", TAG)), "");
    return send(
            "[\"EVENT\"," + event.json() + "]",
            event.id(),
            reply -> reply.accepted || reply.hasPrefix("duplicate"))
        .compose(accepted -> subscribe("written", reply -> confirms(reply.last, event)));
  }

  /** A newer event will do, since replicas that share a key replace each other's. */
  private static boolean confirms(Object found, Event written) {
    return found instanceof JsonObject event
        && written.pubkey().equals(event.getValue("pubkey"))
        && event.getValue("created_at") instanceof Number time
        && time.longValue() >= written.createdAt();
  }

  private Future<Void> subscribe(String id, Predicate<Reply> isGood) {
    var filter =
        new JsonObject()
            .put("kinds", List.of(KIND))
            .put("authors", List.of(key.pubkey()))
            .put("#d", List.of(TAG))
            .put("limit", 1);
    return send(JsonArray.of("REQ", id, filter).encode(), id, isGood);
  }

  /** Succeeds on a reply that {@code isGood}, and fails on any other OK or CLOSED. */
  private Future<Void> send(String message, String id, Predicate<Reply> isGood) {
    Promise<Void> answered = Promise.promise();
    ended.future().onFailure(answered::tryFail);
    if (!socket.isClosed()) {
      socket.textMessageHandler(
          text -> {
            Reply reply = Reply.of(text);
            if (id.equals(reply.id) && isGood.test(reply)) {
              answered.tryComplete();
            } else if (id.equals(reply.id)
                && ("OK".equals(reply.verb) || "CLOSED".equals(reply.verb))) {
              answered.tryFail("it answered " + JsonArray.of(reply.verb, reply.last));
            }
          });
      socket.writeTextMessage(message);
    }
    return answered.future();
  }
}
