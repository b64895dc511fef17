package nostr.sluice.proxy.session;

import java.util.List;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.RelayMessage;
import nostr.sluice.nostr.Verb;
import org.jspecify.annotations.Nullable;

/** The protocol state of a session: its subscriptions, its AUTH, and its unanswered messages. */
final class SessionState {
  private final SubscriptionTable requests = new SubscriptionTable(Verb.CLOSE);
  private final Authenticator authenticator;

  /** Made on first use, since few connections sync. */
  private @Nullable SubscriptionTable negentropy;

  private long unanswered;

  SessionState(Authenticator authenticator) {
    this.authenticator = authenticator;
  }

  Authenticator authenticator() {
    return authenticator;
  }

  /** NIP-77 keeps its ids apart from those of REQs. */
  SubscriptionTable subscriptions(Verb verb) {
    if (verb == Verb.REQ || verb == Verb.CLOSE) {
      return requests;
    }
    if (negentropy == null) {
      negentropy = new SubscriptionTable(Verb.NEG_CLOSE);
    }
    return negentropy;
  }

  List<SubscriptionTable> tables() {
    return negentropy == null ? List.of(requests) : List.of(requests, negentropy);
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
      case NEG_ERR -> subscriptions(Verb.NEG_MSG).endedByRelay(message.id());
      case AUTH -> authenticator.noteRelayChallenge(message.text());
      default -> {}
    }
  }

  long heldBytes() {
    return requests.heldBytes() + (negentropy == null ? 0 : negentropy.heldBytes());
  }

  /** An estimate, since relays leave some messages unanswered. */
  boolean awaitsAnswers() {
    return unanswered > 0;
  }
}
