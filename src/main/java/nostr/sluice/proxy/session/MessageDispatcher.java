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
import nostr.sluice.policy.request.AdmissionRequest;
import nostr.sluice.policy.request.RequestedKinds;
import nostr.sluice.policy.verdict.Verdict;
import nostr.sluice.proxy.wire.WebSocketMessage;
import org.jspecify.annotations.Nullable;

/** Asks the engine for the verdict on each message, and updates the subscriptions to match. */
final class MessageDispatcher {
  private static final int MAX_CLOSE_BYTES = 512;

  private final SessionContext context;
  private final SessionState state;
  private final RelaySendQueue sendQueue;
  private final VerdictHandler verdictHandler;
  private final Set<Promise<Verdict>> awaited = new HashSet<>(0);

  /** Why the connection is about to end, if it is. */
  private Verdict.@Nullable Refusal closing;

  MessageDispatcher(
      SessionContext context,
      SessionState state,
      SubscriptionRevoker revoker,
      RelaySendQueue sendQueue,
      FloodPacer pacer) {
    this.context = context;
    this.state = state;
    this.sendQueue = sendQueue;
    this.verdictHandler = new VerdictHandler(context, state, revoker, sendQueue, pacer);
  }

  /** Refuses new and delayed messages, so that the rest can finish before a close. */
  void refuseNew(Verdict.Refusal refusal) {
    closing = refusal;
    context.engine().refuseDelayed(context.client(), refusal);
    sendQueue.refuseWaiting(refusal);
  }

  /** Refuses the messages that still await a verdict, so that they are answered before a close. */
  void refuseAwaited(Verdict.Refusal refusal) {
    List.copyOf(awaited).forEach(verdict -> verdict.tryComplete(refusal));
  }

  PendingMessage dispatch(WebSocketMessage frame) {
    var parsed = ParsedMessage.of(frame, context.client());
    ClientMessage message = parsed.message();
    Policy policy = context.route().policy();
    if (policy.isDryRun() && frame.payload().length > policy.maxMessageBytes(context.client())) {
      // Only a dry run reads a message of this size.
      context.route().listener().onDryRunRefusal(RuleListener.DryRunStep.CAPS);
    }
    String id = message.id();
    Future<Runnable> action =
        switch (id == null ? Verb.OTHER : message.verb()) {
          case REQ, NEG_OPEN -> open(parsed, requireNonNull(id));
          case NEG_MSG -> continueNegentropy(parsed, requireNonNull(id));
          case CLOSE, NEG_CLOSE -> close(parsed, requireNonNull(id));
          default -> message.verb().isRead() ? read(parsed) : decide(parsed);
        };
    // The messages after an AUTH must wait for it, because they count under its key.
    return new PendingMessage(action, parsed.heldBytes(), message.verb() == Verb.AUTH);
  }

  private Future<Runnable> open(ParsedMessage parsed, String id) {
    ClientMessage message = parsed.message();
    SubscriptionTable subscriptions = state.subscriptions(message.verb());
    for (String ended : subscriptions.makeRoom(id, cap(message.verb(), subscriptions, id))) {
      context.sendToRelay(subscriptions.closeMessage(ended));
    }
    RequestedKinds kinds = RequestedKinds.of(message);
    SubscriptionTable.Entry entry = subscriptions.reserve(id);
    if (entry == null) {
      String what = message.verb() == Verb.REQ ? " open subscriptions" : " negentropy sessions";
      Verdict tooMany =
          Verdict.Blocked.by(
              "caps", "a connection may have at most " + subscriptions.limit() + what);
      return onVerdict(
          context.engine().countRefusal(context.route(), parsed.request(), tooMany),
          given -> verdictHandler.handle(parsed, given));
    }
    Consumer<Verdict> settle =
        verdict -> {
          if (subscriptions.applyVerdict(entry, verdict instanceof Verdict.Allowed, kinds)) {
            context.sendToRelay(subscriptions.closeMessage(id));
          }
          verdictHandler.handle(parsed, verdict);
        };
    return onVerdict(
        verdict(parsed.request()),
        given -> {
          if (message.verb() != Verb.NEG_MSG || given instanceof Verdict.Refusal) {
            sendQueue.withdraw(ReadId.of(message), RelaySendQueue.Cause.REPLACED);
          }
          verdictHandler.handleRead(
              parsed, kinds, given, settle, () -> subscriptions.withdraw(entry));
        });
  }

  /** A COUNT, or another read that opens nothing. */
  private Future<Runnable> read(ParsedMessage parsed) {
    RequestedKinds kinds = RequestedKinds.of(parsed.message());
    Consumer<Verdict> settle = verdict -> verdictHandler.handle(parsed, verdict);
    return onVerdict(
        verdict(parsed.request()),
        given -> verdictHandler.handleRead(parsed, kinds, given, settle, () -> {}));
  }

  /** Empty without a cap, and in a dry run, which only counts. The default bound then applies. */
  private OptionalInt cap(Verb verb, SubscriptionTable subscriptions, String id) {
    Policy policy = context.route().policy();
    Optional<Integer> cap =
        verb == Verb.REQ
            ? policy
                .caps()
                .find(SubscriptionsCap.class, context.client())
                .map(SubscriptionsCap::max)
            : policy.caps().find(NegSessionsCap.class, context.client()).map(NegSessionsCap::max);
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

  /** A refused NEG-MSG ends its session, as a refused REQ ends the one that it replaces. */
  private Future<Runnable> continueNegentropy(ParsedMessage parsed, String id) {
    return state.subscriptions(Verb.NEG_MSG).isOpen(id) ? open(parsed, id) : read(parsed);
  }

  private Future<Runnable> close(ParsedMessage parsed, String id) {
    WebSocketMessage frame = parsed.frame();
    ClientMessage message = parsed.message();
    SubscriptionTable subscriptions = state.subscriptions(message.verb());
    if (message instanceof ClientMessage.Malformed) {
      return decide(parsed);
    }
    // A CLOSE costs nothing, so it must be small; under a cap it must also have the form that every
    // relay obeys.
    boolean asSent = !subscriptions.isCapped() && frame.payload().length <= MAX_CLOSE_BYTES;
    WebSocketMessage plain = WebSocketMessage.text(subscriptions.closeMessage(id));
    if (asSent
        && (frame.opcode() != plain.opcode() || !Arrays.equals(frame.payload(), plain.payload()))) {
      subscriptions.mayStayOpen(id);
    }
    SubscriptionTable.Entry entry = subscriptions.close(id);
    if (entry == null) {
      return onVerdict(
          verdict(parsed.request()),
          given -> {
            sendQueue.withdraw(ReadId.of(message), RelaySendQueue.Cause.COUNT_CLOSED);
            verdictHandler.handle(parsed, given);
          });
    }
    return Future.succeededFuture(
        () -> {
          sendQueue.withdraw(ReadId.of(message), RelaySendQueue.Cause.CLOSED);
          if (entry.isAtRelay()) {
            verdictHandler.handle(asSent ? parsed : parsed.sentAs(plain), Verdict.ALLOWED);
          }
        });
  }

  private Future<Runnable> decide(ParsedMessage parsed) {
    return onVerdict(verdict(parsed.request()), given -> verdictHandler.handle(parsed, given));
  }

  private Future<Verdict> verdict(AdmissionRequest request) {
    return closing != null
        ? Future.succeededFuture(closing)
        : context.engine().decide(context.route(), request);
  }

  private Future<Runnable> onVerdict(Future<Verdict> verdict, Consumer<Verdict> action) {
    return (verdict.isComplete() ? verdict : refusable(verdict))
        .map((Verdict given) -> () -> action.accept(given));
  }

  /** The same verdict, unless {@link #refuseAwaited} comes first. */
  private Future<Verdict> refusable(Future<Verdict> verdict) {
    Promise<Verdict> first = Promise.promise();
    awaited.add(first);
    verdict.onComplete(first::tryComplete, first::tryFail);
    return first.future().andThen(any -> awaited.remove(first));
  }
}
