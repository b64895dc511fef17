package nostr.sluice.proxy.session;

import static java.util.Objects.requireNonNull;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;
import nostr.sluice.nostr.ClientMessage;
import nostr.sluice.nostr.Verb;
import nostr.sluice.policy.Policy;
import nostr.sluice.policy.RuleListener;
import nostr.sluice.policy.cap.NegSessionsCap;
import nostr.sluice.policy.cap.SubscriptionsCap;
import nostr.sluice.policy.engine.PolicyEngine;
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.request.RequestedKinds;
import nostr.sluice.policy.verdict.Verdict;
import nostr.sluice.proxy.wire.FrameWriter;
import nostr.sluice.proxy.wire.WebSocketMessage;
import org.jspecify.annotations.Nullable;

/**
 * Gets the verdict on a client's message, and keeps its subscriptions in step with the verdicts.
 */
final class MessageDispatcher {
  private static final int MAX_CLOSE_BYTES = 512;

  private final SessionContext context;
  private final PolicyEngine engine;
  private final FrameWriter toRelay;
  private final SessionState state;
  private final SubscriptionRevoker revoker;
  private final VerdictHandler verdictHandler;
  private final Set<Promise<Verdict>> awaited = new HashSet<>(0);

  /** Why the connection is about to end, if it is. */
  private Verdict.@Nullable Refusal closing;

  MessageDispatcher(
      SessionContext context,
      PolicyEngine engine,
      FrameWriter toRelay,
      SessionState state,
      SubscriptionRevoker revoker,
      VerdictHandler verdictHandler) {
    this.context = context;
    this.engine = engine;
    this.toRelay = toRelay;
    this.state = state;
    this.revoker = revoker;
    this.verdictHandler = verdictHandler;
  }

  /** Refuses what is new or held by a rule, so that the other work under way can finish. */
  void refuseNew(Verdict.Refusal refusal) {

    closing = refusal;
    engine.refuseDelayed(context.client(), refusal);
  }

  /**
   * Gives up on the verdicts that have not come, so that their messages are answered before a
   * close.
   */
  void refuseAwaited(Verdict.Refusal refusal) {
    List.copyOf(awaited).forEach(verdict -> verdict.tryComplete(refusal));
  }

  PendingMessage dispatch(WebSocketMessage frame) {
    ClientMessage message = ClientMessage.parse(frame.payload());
    AdmissionRequest request =
        AdmissionRequest.of(context.client(), message, frame.payload().length);
    if (frame.payload().length > context.route().settings().messages().maxBytes()) {
      // Only a dry run reads a message of this size.
      context.route().listener().onDryRunRefusal(RuleListener.DryRunStep.CAPS);
    }
    String id = message.id();
    Future<Runnable> action =
        switch (id == null ? Verb.OTHER : message.verb()) {
          case REQ, NEG_OPEN -> open(frame, message, requireNonNull(id), request);
          case NEG_MSG -> carryOn(frame, message, requireNonNull(id), request);
          case CLOSE, NEG_CLOSE -> close(frame, message, requireNonNull(id), request);
          default -> judged(frame, message, request);
        };
    // The messages after an AUTH must be judged as coming from its key.
    return new PendingMessage(action, frame.payload().length, message.verb() == Verb.AUTH);
  }

  private Future<Runnable> open(
      WebSocketMessage frame, ClientMessage message, String id, AdmissionRequest request) {
    SubscriptionTable subscriptions = state.subscriptions(message.verb());
    for (String ended : subscriptions.makeRoom(id, cap(message.verb(), subscriptions, id))) {
      toRelay.send(WebSocketMessage.text(subscriptions.closeMessage(ended)));
    }
    RequestedKinds scope = RequestedKinds.of(message);
    SubscriptionTable.Entry entry = subscriptions.reserve(id);
    if (entry == null) {
      String what = message.verb() == Verb.REQ ? " open subscriptions" : " negentropy sessions";
      Verdict tooMany =
          Verdict.Blocked.because("a connection may have at most " + subscriptions.limit() + what);
      return when(
          engine.countRefusal(context.route(), request, tooMany),
          given -> verdictHandler.deliver(frame, message, given));
    }
    return when(
        verdict(request),
        given -> {
          Verdict verdict =
              given instanceof Verdict.Allowed
                  ? revoker.refusal(scope).map(Verdict.class::cast).orElse(given)
                  : given;
          if (subscriptions.applyVerdict(entry, verdict instanceof Verdict.Allowed, scope)) {
            toRelay.send(WebSocketMessage.text(subscriptions.closeMessage(id)));
          }
          verdictHandler.deliver(frame, message, verdict);
        });
  }

  /** A dry run only counts what is over the cap. The bound of a route without one still holds. */
  private OptionalInt cap(Verb verb, SubscriptionTable subscriptions, String id) {
    Policy policy = context.route().policy();
    Optional<Integer> cap =
        verb == Verb.REQ
            ? policy.caps().find(SubscriptionsCap.class).map(SubscriptionsCap::max)
            : policy.caps().find(NegSessionsCap.class).map(NegSessionsCap::max);
    if (cap.isEmpty()) {
      return OptionalInt.empty();
    }
    if (!policy.isDryRun() || cap.get() >= SubscriptionsCap.DEFAULT.max()) {
      return OptionalInt.of(cap.get());
    }
    if (subscriptions.size() >= cap.get() && !subscriptions.isOpen(id)) {
      context.route().listener().onDryRunRefusal(RuleListener.DryRunStep.CAPS);
    }
    return OptionalInt.empty();
  }

  /**
   * A refused round ends its negentropy session, as a refused REQ ends the one that it replaces.
   */
  private Future<Runnable> carryOn(
      WebSocketMessage frame, ClientMessage message, String id, AdmissionRequest request) {
    return state.subscriptions(message.verb()).isOpen(id)
        ? open(frame, message, id, request)
        : judged(frame, message, request);
  }

  private Future<Runnable> close(
      WebSocketMessage frame, ClientMessage message, String id, AdmissionRequest request) {
    SubscriptionTable subscriptions = state.subscriptions(message.verb());
    if (message instanceof ClientMessage.Malformed) {
      return judged(frame, message, request);
    }
    // It is free, so it must carry no load; and under a cap it must be one that every relay obeys.
    boolean asSent = !subscriptions.isCapped() && frame.payload().length <= MAX_CLOSE_BYTES;
    WebSocketMessage plain = WebSocketMessage.text(subscriptions.closeMessage(id));
    if (asSent
        && (frame.opcode() != plain.opcode() || !Arrays.equals(frame.payload(), plain.payload()))) {
      subscriptions.mayStayOpen(id);
    }
    SubscriptionTable.Entry entry = subscriptions.close(id);
    if (entry == null) {
      return judged(frame, message, request);
    }
    return Future.succeededFuture(
        () -> {
          if (entry.isAtRelay()) {
            verdictHandler.deliver(asSent ? frame : plain, message, Verdict.ALLOWED);
          }
        });
  }

  private Future<Runnable> judged(
      WebSocketMessage frame, ClientMessage message, AdmissionRequest request) {
    return when(verdict(request), given -> verdictHandler.deliver(frame, message, given));
  }

  private Future<Verdict> verdict(AdmissionRequest request) {
    return closing != null
        ? Future.succeededFuture(closing)
        : engine.decide(context.route(), request);
  }

  private Future<Runnable> when(Future<Verdict> verdict, Consumer<Verdict> action) {
    return (verdict.isComplete() ? verdict : awaited(verdict))
        .map((Verdict given) -> () -> action.accept(given));
  }

  private Future<Verdict> awaited(Future<Verdict> verdict) {
    Promise<Verdict> first = Promise.promise();
    awaited.add(first);
    verdict.onComplete(first::tryComplete, first::tryFail);
    return first.future().andThen(any -> awaited.remove(first));
  }
}
