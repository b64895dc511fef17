package nostr.sluice.proxy.session;

import java.util.Optional;
import java.util.function.Consumer;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.KindSet;
import nostr.sluice.nostr.MessageWriter;
import nostr.sluice.nostr.Verb;
import nostr.sluice.policy.RuleListener;
import nostr.sluice.policy.cap.FilterLimitCap;
import nostr.sluice.policy.request.RequestedKinds;
import nostr.sluice.policy.verdict.Verdict;
import nostr.sluice.proxy.routing.LiveRoute;
import nostr.sluice.proxy.wire.WebSocketMessage;

/** Acts on a verdict: forwards the client's message, or answers it. */
record VerdictHandler(
    SessionContext context,
    SessionState state,
    SubscriptionRevoker revoker,
    RelaySendQueue sendQueue,
    FloodPacer pacer) {
  void handle(ParsedMessage parsed, Verdict verdict) {
    if (verdict instanceof Verdict.Refusal refusal) {
      record(parsed, refusal);
      context.sendToClient(refusal.replyTo(parsed.message()));
    } else if (parsed.message() instanceof ClientMessage.WithEvent auth
        && auth.verb() == Verb.AUTH) {
      authenticate(parsed, auth, verdict);
    } else {
      record(parsed, verdict);
      forward(parsed);
    }
  }

  /**
   * An admitted read must first wait for its turn.
   *
   * @param settle calls {@link #handle} with the final verdict
   * @param forget runs in its place, if the client withdraws the read
   */
  void handleRead(
      ParsedMessage parsed,
      RequestedKinds kinds,
      Verdict verdict,
      Consumer<Verdict> settle,
      Runnable forget) {
    Runnable withdraw =
        () -> {
          forget.run();
          record(parsed, verdict);
        };
    if (verdict instanceof Verdict.Refusal) {
      settle.accept(verdict);
    } else {
      sendQueue.send(new AdmittedRead(parsed, kinds, verdict, settle, withdraw));
    }
  }

  private void authenticate(ParsedMessage parsed, ClientMessage.WithEvent auth, Verdict admitted) {
    int proofs = context.client().proofCount();
    Authenticator.Result result = state.authenticator().authenticate(auth);
    Optional<Verdict.Refusal> refusal = result.refusal();
    record(parsed, refusal.isPresent() ? refusal.get() : admitted);
    if (result.isForRelay()) {
      forward(parsed);
    } else {
      String reason = refusal.map(Verdict.Refusal::reason).orElse("");
      context.sendToClient(MessageWriter.ok(auth.id(), refusal.isEmpty(), reason));
    }
    refusal.ifPresent(why -> context.engine().countRefusal(context.route(), parsed.request(), why));
    // This checks every subscription, so a repeated AUTH must not trigger it.
    if (context.client().proofCount() > proofs) {
      revoker.enforce();
    }
  }

  private void record(ParsedMessage parsed, Verdict verdict) {
    pacer.record(verdict);
    context.route().metrics().record(parsed.request(), verdict);
  }

  private void forward(ParsedMessage parsed) {
    WebSocketMessage frame = parsed.frame();
    state.onForwarded(parsed.message());
    context.route().metrics().toRelay(frame.payload().length);
    if (parsed.message() instanceof ClientMessage.WithFilters req && req.verb() == Verb.REQ) {
      frame = clamped(frame, req);
    }
    if (parsed.message().verb().isRead()) {
      // A read comes here from the send queue, when it is its turn.
      context.relayPeer().out().send(frame);
    } else {
      ClientMessage.WithEvent event = parsed.request().event();
      sendQueue.send(frame, event != null && KindSet.EPHEMERAL.contains(event.kind()));
    }
  }

  private WebSocketMessage clamped(WebSocketMessage frame, ClientMessage.WithFilters req) {
    LiveRoute route = context.route();
    return route
        .policy()
        .caps()
        .find(FilterLimitCap.class, context.client())
        .flatMap(cap -> cap.rewrite(req, route.relayLimits()))
        .filter(bytes -> route.enforces(RuleListener.DryRunStep.CAPS))
        .map(bytes -> new WebSocketMessage(frame.opcode(), bytes))
        .orElse(frame);
  }
}
