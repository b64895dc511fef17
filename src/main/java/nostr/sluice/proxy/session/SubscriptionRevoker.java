package nostr.sluice.proxy.session;

import java.util.Optional;
import java.util.function.Consumer;
import nostr.sluice.nostr.Verb;
import nostr.sluice.policy.request.RequestedKinds;
import nostr.sluice.policy.verdict.Verdict;
import nostr.sluice.proxy.wire.FrameWriter;
import nostr.sluice.proxy.wire.WebSocketMessage;

/**
 * Ends the subscriptions that a client may no longer have, after a reload or an AUTH.
 *
 * @param turnAway ends the whole connection
 */
record SubscriptionRevoker(
    SessionContext context,
    FrameWriter toClient,
    FrameWriter toRelay,
    SessionState state,
    Consumer<Verdict.Refusal> turnAway) {
  void enforce() {
    enforce(state.subscriptions(Verb.REQ));
    enforce(state.subscriptions(Verb.NEG_OPEN));
  }

  /** For a read that was admitted, but had to wait for its turn. */
  Optional<Verdict.Refusal> refusal(RequestedKinds scope) {
    return context.route().policy().access().refusalToRead(context.client(), scope);
  }

  private void enforce(SubscriptionTable subscriptions) {
    subscriptions
        .active()
        .forEach((id, scope) -> refusal(scope).ifPresent(why -> end(subscriptions, id, why)));
    refusal(subscriptions.unclosable()).ifPresent(turnAway);
  }

  private void end(SubscriptionTable subscriptions, String id, Verdict.Refusal why) {
    toRelay.send(WebSocketMessage.text(subscriptions.closeMessage(id)));
    if (subscriptions.revoke(id)) {
      toClient.send(WebSocketMessage.text(subscriptions.refusalMessage(id, why)));
    }
  }
}
