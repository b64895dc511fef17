package nostr.sluice.proxy.session;

import java.util.Optional;
import java.util.function.Consumer;
import nostr.sluice.policy.request.RequestedKinds;
import nostr.sluice.policy.verdict.Verdict;

/**
 * Ends the subscriptions that a client may no longer have, after a reload or an AUTH.
 *
 * @param disconnect ends the whole connection
 */
record SubscriptionRevoker(
    SessionContext context, SessionState state, Consumer<Verdict.Refusal> disconnect) {

  void enforce() {
    state.tables().forEach(this::enforce);
  }

  /** Why the client may not read these kinds now. This can change while an admitted REQ waits. */
  Optional<Verdict.Refusal> refusal(RequestedKinds kinds) {
    return context.route().policy().access().refusalToRead(context.client(), kinds);
  }

  private void enforce(SubscriptionTable subscriptions) {
    subscriptions
        .active()
        .forEach((id, kinds) -> refusal(kinds).ifPresent(why -> end(subscriptions, id, why)));
    refusal(subscriptions.unclosable()).ifPresent(disconnect);
  }

  private void end(SubscriptionTable subscriptions, String id, Verdict.Refusal why) {
    context.sendToRelay(subscriptions.closeMessage(id));
    if (subscriptions.revoke(id)) {
      context.sendToClient(subscriptions.refusalMessage(id, why));
    }
  }
}
