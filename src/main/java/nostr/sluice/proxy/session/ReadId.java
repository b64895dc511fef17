package nostr.sluice.proxy.session;

import static java.util.Objects.requireNonNullElse;

import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.RelayMessage;
import nostr.sluice.nostr.Verb;

/** The id of a read, as the relay's answer names it. NIP-77 keeps its ids apart from the others. */
record ReadId(boolean negentropy, String id) {
  /** The ids of answers are compared only this far, so that a long one takes no memory. */
  private static final int MAX_CHARS = 80;

  static ReadId of(ClientMessage message) {
    Verb verb = message.verb();
    return new ReadId(
        verb == Verb.NEG_OPEN || verb == Verb.NEG_MSG || verb == Verb.NEG_CLOSE,
        requireNonNullElse(message.id(), ""));
  }

  static ReadId of(RelayMessage answer) {
    RelayMessage.Type type = answer.type();
    return new ReadId(
        type == RelayMessage.Type.NEG_MSG || type == RelayMessage.Type.NEG_ERR, answer.id());
  }

  ReadId shortened() {
    return id.length() <= MAX_CHARS ? this : new ReadId(negentropy, id.substring(0, MAX_CHARS));
  }
}
