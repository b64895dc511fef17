package nostr.sluice.nostr;

import static nostr.sluice.nostr.JsonEscaping.JSON;
import static nostr.sluice.nostr.NostrJson.quote;

import java.util.List;

/** Writes the Nostr messages that Sluice sends itself. All text is escaped, whoever chose it. */
public final class MessageWriter {
  /** Room for all of an OK but its two strings. A builder that grows makes garbage in a flood. */
  private static final int PUNCTUATION = 20;

  private MessageWriter() {}

  /** Refuses a message in the frame that its sender is waiting for. */
  public static String refusal(ClientMessage refused, String reason) {
    String id = refused.id();
    if (id == null) {
      return notice(reason);
    }
    return switch (refused.verb()) {
      case EVENT, AUTH -> ok(id, false, reason);
      case REQ, COUNT -> closed(id, reason);
      case NEG_OPEN, NEG_MSG -> strings("NEG-ERR", id, reason);
      case CLOSE, NEG_CLOSE, OTHER -> notice(reason);
    };
  }

  public static String ok(String eventId, boolean accepted, String reason) {
    var out = new StringBuilder(PUNCTUATION + eventId.length() + reason.length());
    quote(eventId, JSON, out.append("[\"OK\",")).append(',').append(accepted).append(',');
    return quote(reason, JSON, out).append(']').toString();
  }

  public static String closed(String subscriptionId, String reason) {
    return strings("CLOSED", subscriptionId, reason);
  }

  public static String notice(String text) {
    return strings("NOTICE", text);
  }

  public static String challenge(String challenge) {
    return strings("AUTH", challenge);
  }

  /** A CLOSE or a NEG-CLOSE, for the relay. */
  public static String close(Verb verb, String id) {
    return strings(verb.wire(), id);
  }

  private static String strings(String... elements) {
    var out = new StringBuilder(128);
    NostrJson.write(List.of(elements), JSON, out);
    return out.toString();
  }
}
