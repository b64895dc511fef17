package nostr.sluice.proxy.session;

import java.util.Optional;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.MessageWriter;
import nostr.sluice.nostr.Verb;
import nostr.sluice.policy.RuleListener;
import nostr.sluice.policy.cap.FilterLimitCap;
import nostr.sluice.policy.engine.PolicyEngine;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.verdict.Verdict;
import nostr.sluice.proxy.routing.LiveRoute;
import nostr.sluice.proxy.wire.FrameWriter;
import nostr.sluice.proxy.wire.WebSocketMessage;

/** Acts on a verdict: forwards the client's message, or answers it. */
record VerdictHandler(
    SessionContext context,
    PolicyEngine engine,
    FrameWriter toClient,
    FrameWriter toRelay,
    SessionState state,
    SubscriptionRevoker revoker,
    ReadPacer pacer) {
  void deliver(WebSocketMessage frame, ClientMessage message, Verdict verdict) {
    if (verdict instanceof Verdict.Refusal refusal) {
      count(frame, message, refusal);
      toClient.send(WebSocketMessage.text(refusal.replyTo(message)));
    } else if (message instanceof ClientMessage.WithEvent auth && auth.verb() == Verb.AUTH) {
      authenticate(frame, auth, verdict);
    } else {
      count(frame, message, verdict);
      forward(frame, message);
    }
  }

  private AdmissionRequest requestOf(WebSocketMessage frame, ClientMessage message) {
    return AdmissionRequest.of(context.client(), message, frame.payload().length);
  }

  private void authenticate(
      WebSocketMessage frame, ClientMessage.WithEvent auth, Verdict admitted) {
    int proofs = context.client().proofCount();
    Authenticator.Result result = state.authenticator().authenticate(auth);
    Optional<Verdict.Refusal> refusal = result.refusal();
    count(frame, auth, refusal.isPresent() ? refusal.get() : admitted);
    if (result.isForRelay()) {
      forward(frame, auth);
    } else {
      toClient.send(
          WebSocketMessage.text(
              MessageWriter.ok(
                  auth.id(), refusal.isEmpty(), refusal.map(Verdict.Refusal::reason).orElse(""))));
    }
    refusal.ifPresent(why -> engine.countRefusal(context.route(), requestOf(frame, auth), why));
    // This looks at every subscription, so a repeated AUTH must not bring it on.
    if (context.client().proofCount() > proofs) {
      revoker.enforce();
    }
  }

  private void count(WebSocketMessage frame, ClientMessage message, Verdict verdict) {
    pacer.record(verdict);
    context.route().metrics().record(requestOf(frame, message), verdict);
  }

  private void forward(WebSocketMessage frame, ClientMessage message) {
    state.onForwarded(message);
    context.route().metrics().toRelay(frame.payload().length);
    toRelay.send(
        message instanceof ClientMessage.WithFilters req && req.verb() == Verb.REQ
            ? clamped(frame, req)
            : frame);
  }

  private WebSocketMessage clamped(WebSocketMessage frame, ClientMessage.WithFilters req) {
    LiveRoute route = context.route();
    return route
        .policy()
        .caps()
        .find(FilterLimitCap.class)
        .flatMap(cap -> cap.rewrite(req, route.relayLimits()))
        .filter(bytes -> route.enforces(RuleListener.DryRunStep.CAPS))
        .map(bytes -> new WebSocketMessage(frame.opcode(), bytes))
        .orElse(frame);
  }
}
