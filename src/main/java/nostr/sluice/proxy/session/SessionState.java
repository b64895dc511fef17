package nostr.sluice.proxy.session;

import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.RelayMessage;
import nostr.sluice.nostr.Verb;

/** The protocol state of a session: its subscriptions, its AUTH, and its unanswered messages. */
final class SessionState {
  private final SubscriptionTable requests = new SubscriptionTable(Verb.CLOSE);
  private final SubscriptionTable negentropy = new SubscriptionTable(Verb.NEG_CLOSE);
  private final Authenticator authenticator;
  private long unanswered;

  SessionState(Authenticator authenticator) {
    this.authenticator = authenticator;
  }

  Authenticator authenticator() {
    return authenticator;
  }

  /** NIP-77 keeps its ids apart from those of REQs. */
  SubscriptionTable subscriptions(Verb verb) {
    return verb == Verb.REQ || verb == Verb.CLOSE ? requests : negentropy;
  }

  void onForwarded(ClientMessage message) {
    if (message.id() != null && message.verb() != Verb.CLOSE && message.verb() != Verb.NEG_CLOSE) {
      unanswered++;
    }
  }

  void onRelayMessage(RelayMessage message) {
    if (message.isAnswer() && unanswered > 0) {
      unanswered--;
    }
    switch (message.type()) {
      case CLOSED -> requests.endedByRelay(message.id());
      case NEG_ERR -> negentropy.endedByRelay(message.id());
      case AUTH -> authenticator.noteRelayChallenge(message.text());
      default -> {}
    }
  }

  long heldBytes() {
    return requests.heldBytes() + negentropy.heldBytes();
  }

  /** An estimate, since relays leave some messages unanswered. */
  boolean awaitsAnswers() {
    return unanswered > 0;
  }
}
