package nostr.sluice.proxy.session;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import nostr.sluice.nostr.MessageWriter;
import nostr.sluice.nostr.Verb;
import nostr.sluice.policy.verdict.Verdict;
import nostr.sluice.proxy.wire.WebSocketMessage;

/**
 * The admitted messages of one connection that are not sent yet: reads that wait for their turn,
 * and what came after them.
 */
final class RelaySendQueue {

  /** A reload or a reset takes effect within this time. */
  private static final long MAX_SLEEP_NANOS = SECONDS.toNanos(1);

  private static final int MAX_BYTES = 2 << 20;

  /** Why a read is withdrawn. */
  enum Cause {
    REPLACED,
    CLOSED,
    /** A CLOSE has named no subscription, so it may mean a COUNT. */
    COUNT_CLOSED
  }

  private final SessionContext context;
  private final ReadGate gate;
  private final QueueMembership queue;
  private final Runnable wake;
  private final WaitingReads reads = new WaitingReads();
  private final WaitingMessages others;
  private final DelayedReadCounter delayed;
  private long positions;
  private long wakeAt = Long.MAX_VALUE;
  private boolean due;
  private boolean hasUsedNegentropy;

  /** Calls {@code wake} when it can go on, and expects a call of {@link #advance} then. */
  RelaySendQueue(SessionContext context, ReadGate gate, Runnable wake) {
    this.context = context;
    this.gate = gate;
    this.wake = wake;
    this.delayed = new DelayedReadCounter(context);
    this.others = new WaitingMessages(reads, context.relayPeer().out());
    this.queue = new QueueMembership(context, this::resume);
  }

  QueueMembership queue() {
    return queue;
  }

  void send(AdmittedRead read) {
    hasUsedNegentropy |= read.parsed().message().verb() == Verb.NEG_OPEN;
    Optional<Verdict.Refusal> refusal = gate.refusal(read);
    if (refusal.isPresent()) {
      read.settle().accept(refusal.get());
    } else if (!gate.usesQueue() && isEmpty()) {
      read.forward();
    } else if (isAbandoned()) {
      read.withdraw().run();
    } else if (isEmpty() && !gate.isOverBudget(read) && queue.tryStart(read.parsed(), 1)) {
      context.route().metrics().queue().sent(0);
      read.forward();
    } else {
      reads.add(read, ++positions);
      delayed.onQueued();
      sendWhatMayGo();
    }
  }

  /** For any message that is no read. */
  void send(WebSocketMessage frame, boolean ephemeral) {
    if (isEmpty()) {
      context.relayPeer().out().send(frame);
    } else {
      others.add(frame, ++positions, ephemeral);
      sendWhatMayGo();
    }
  }

  /**
   * The client has closed or replaced what has this id, so a read that waits is dropped.
   *
   * <p>But after negentropy, rust-nostr fetches the missing events in many REQs under one id, and
   * takes a REQ that is dropped for done. So those are kept.
   */
  void withdraw(ReadId id, Cause cause) {
    queue.close(id);
    if (isEmpty()) {
      return;
    }
    for (WaitingReads.Entry entry : reads.withId(id, cause == Cause.COUNT_CLOSED)) {
      if (hasUsedNegentropy && entry.read.asksOnlyForIds()) {
        entry.closed |= cause == Cause.CLOSED;
      } else {
        withdraw(reads.remove(entry));
      }
    }
    sendWhatMayGo();
  }

  /** The client has left. What else it has sent still goes to the relay. */
  void withdrawAll() {
    for (WaitingReads.Entry next = reads.first(); next != null; next = reads.first()) {
      withdraw(reads.remove(next));
    }
    sendWhatMayGo();
  }

  /** The connection is about to end, so no read is to wait any longer. */
  void refuseWaiting(Verdict.Refusal refusal) {
    gate.refuseWaiting(refusal);
    resume();
  }

  void release() {
    withdrawAll();
    queue.leave();
  }

  /** Looks at the waiting reads again, as after a reload. */
  void resume() {
    due = true;
    wake.run();
  }

  void advance() {
    if (!isEmpty() && isAbandoned()) {
      withdrawAll();
    } else if (due) {
      due = false;
      sendWhatMayGo();
    }
  }

  boolean isEmpty() {
    return reads.size() == 0 && others.isEmpty();
  }

  /** While it is, the client is not to be read. */
  boolean isFull() {
    return reads.heldBytes() + others.heldBytes() >= MAX_BYTES;
  }

  long heldBytes() {
    return reads.heldBytes() + others.heldBytes() + queue.heldBytes();
  }

  private boolean isAbandoned() {
    return context.clientPeer().hasEnded() || context.relayPeer().hasEnded();
  }

  private void withdraw(AdmittedRead read) {
    context.route().metrics().queue().withdrawn();
    read.withdraw().run();
  }

  private void sendWhatMayGo() {
    long now = System.nanoTime();
    WaitingReads.Entry next;
    do {
      next = reads.first();
      others.sendWhatMayGo(now);
    } while (next != null && settle(next, now));
    if (next == null) {
      delayed.update(0, List.of());
      queue.setWaiting(0);
    } else {
      long keptInOrder = next.since + WaitingMessages.KEEP_ORDER_NANOS - now;
      wakeAfter(others.isEmpty() || keptInOrder <= 0 ? MAX_SLEEP_NANOS : keptInOrder, now);
    }
  }

  /** Sends or refuses the first read, unless it must wait. */
  private boolean settle(WaitingReads.Entry next, long now) {
    Duration waited = Duration.ofNanos(Math.max(0, now - next.since));
    ReadGate.Decision decision = gate.decide(next.read, waited);
    if (decision.refusal() != null) {
      reads.remove(next).settle().accept(decision.refusal());
      return true;
    }
    delayed.update(reads.size(), decision.delayedBy());
    if (!decision.delayedBy().isEmpty()) {
      queue.setWaiting(0);
    } else if (queue.tryStart(next.read.parsed(), reads.size())) {
      context.route().metrics().queue().sent(waited.toNanos());
      reads.remove(next).forward();
      if (next.closed) {
        ReadId id = ReadId.of(next.message());
        queue.close(id);
        context.sendToRelay(MessageWriter.close(Verb.CLOSE, id.id()));
      }
      return true;
    }
    wakeAfter(decision.validFor().toNanos(), now);
    return false;
  }

  private void wakeAfter(long nanos, long now) {
    long delay = Math.min(nanos, MAX_SLEEP_NANOS);
    long at = now + delay;
    if (at < wakeAt) {
      wakeAt = at;
      context
          .clientPeer()
          .schedule(
              Duration.ofNanos(delay),
              () -> {
                if (wakeAt == at) {
                  wakeAt = Long.MAX_VALUE;
                  resume();
                }
              });
    }
  }
}
