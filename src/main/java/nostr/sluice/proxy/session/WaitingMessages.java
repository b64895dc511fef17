package nostr.sluice.proxy.session;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.util.ArrayDeque;
import java.util.Deque;
import nostr.sluice.proxy.wire.FrameWriter;
import nostr.sluice.proxy.wire.WebSocketMessage;

/**
 * The messages of one connection that are no reads, and came after a read that waits.
 *
 * <p>While the relay keeps up, they stay in order. Once a read has waited for long, they pass it.
 * Only an ephemeral event never passes a subscription that may match such events, since the reply
 * to it would be lost.
 */
final class WaitingMessages {
  static final long KEEP_ORDER_NANOS = MILLISECONDS.toNanos(250);
  private static final int BYTES_PER_MESSAGE = 100;

  private record Entry(WebSocketMessage frame, long position, boolean ephemeral) {}

  private final WaitingReads reads;
  private final FrameWriter relay;
  private final Deque<Entry> inOrder = new ArrayDeque<>(0);
  private final Deque<Entry> behindSubscription = new ArrayDeque<>(0);
  private long bytes;

  WaitingMessages(WaitingReads reads, FrameWriter relay) {
    this.reads = reads;
    this.relay = relay;
  }

  boolean isEmpty() {
    return bytes == 0;
  }

  long heldBytes() {
    return bytes;
  }

  void add(WebSocketMessage frame, long position, boolean ephemeral) {
    inOrder.add(new Entry(frame, position, ephemeral));
    bytes += BYTES_PER_MESSAGE + frame.payload().length;
  }

  void sendWhatMayGo(long now) {
    while (!behindSubscription.isEmpty() && !awaitsSubscription(behindSubscription.element())) {
      send(behindSubscription.remove());
    }
    WaitingReads.Entry read = reads.first();
    boolean mayPass = read == null || now - read.since >= KEEP_ORDER_NANOS;
    while (!inOrder.isEmpty() && (mayPass || !reads.hasAnyBefore(inOrder.element().position))) {
      Entry next = inOrder.remove();
      if (awaitsSubscription(next)) {
        behindSubscription.add(next);
      } else {
        send(next);
      }
    }
  }

  private boolean awaitsSubscription(Entry entry) {
    return entry.ephemeral && reads.awaitsEphemeralEventsBefore(entry.position);
  }

  private void send(Entry entry) {
    bytes -= BYTES_PER_MESSAGE + entry.frame.payload().length;
    relay.send(entry.frame);
  }
}
