package nostr.sluice.proxy.session;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import nostr.sluice.proxy.wire.ClientFrameDecoder;
import nostr.sluice.proxy.wire.Opcode;
import nostr.sluice.proxy.wire.ProtocolViolation;
import nostr.sluice.proxy.wire.WebSocketMessage;
import nostr.sluice.proxy.wire.WebSocketPeer;

/** Reads a client's messages. Many may await their verdicts at once; they are handled in order. */
final class ClientReader {
  private static final int MAX_PENDING_BYTES = 256 * 1024;

  /** After reading for this long, it yields the event loop to the other connections. */
  private static final long TIME_SLICE_NANOS = 500_000;

  private final SessionContext context;
  private final WebSocketPeer client;
  private final WebSocketPeer relay;
  private final MessageDispatcher dispatcher;
  private final RelaySendQueue sendQueue;
  private final FloodPacer pacer;
  private final SessionCloser closer;
  private final Runnable wake;
  private final ClientFrameDecoder frames;
  private final Deque<PendingMessage> pending = new ArrayDeque<>(2);
  private long pendingBytes;
  private long messagesRead;
  private boolean yielding;
  private boolean finished;

  /** Calls {@code wake} when it can go on, and expects a call of {@link #advance} then. */
  ClientReader(
      SessionContext context,
      MessageDispatcher dispatcher,
      RelaySendQueue sendQueue,
      FloodPacer pacer,
      SessionCloser closer,
      Runnable wake) {
    this.context = context;
    this.client = context.clientPeer();
    this.relay = context.relayPeer();
    this.dispatcher = dispatcher;
    this.sendQueue = sendQueue;
    this.pacer = pacer;
    this.closer = closer;
    this.wake = wake;
    this.frames = new ClientFrameDecoder(context.deflate());
  }

  void advance() {
    long deadline = System.nanoTime() + TIME_SLICE_NANOS;
    actOnVerdicts();
    while (canRead() && readOne()) {
      actOnVerdicts();
      if (client.input().isReadable() && (pacer.mustPause() || System.nanoTime() - deadline > 0)) {
        yieldLoop();
      }
    }
    client.trimInput();
    client.setPaused(!canRead());
  }

  /** Whether every message that has arrived has been handled. */
  boolean isIdle() {
    return pending.isEmpty()
        && sendQueue.isEmpty()
        && !yielding
        && !client.input().isReadable()
        && !frames.isInMessage();
  }

  long messagesRead() {
    return messagesRead;
  }

  long heldBytes() {
    return pendingBytes + frames.heldBytes();
  }

  /** Frees the messages now, since a timer or a late verdict may keep this reader reachable. */
  void release() {
    frames.clear();
    pending.clear();
  }

  private boolean canRead() {
    return !finished
        && !yielding
        && !client.discardsInput()
        && pending.size() < pacer.window()
        && pendingBytes < MAX_PENDING_BYTES
        && (pending.isEmpty() || !pending.getLast().barrier())
        && !sendQueue.isFull()
        && !relay.out().isFull()
        && !client.out().isBacklogged();
  }

  private boolean readOne() {
    try {
      WebSocketMessage message =
          frames.next(client.input(), context.route().policy().maxBytesRead(context.client()));
      if (message != null) {
        onMessage(message);
      } else if (client.hasEnded()) {
        endWith(closer::clientDisconnected);
      }
      return message != null || finished;
    } catch (ProtocolViolation violation) {
      endWith(() -> closer.clientViolated(violation));
      return true;
    }
  }

  private void onMessage(WebSocketMessage message) {
    // Pings do not keep alive a message that never ends, nor a client that never reads.
    if (!frames.isInMessage() && !client.out().isFull()) {
      client.markAlive();
    }
    switch (message.opcode()) {
      case PING -> client.out().send(new WebSocketMessage(Opcode.PONG, message.payload()));
      case PONG -> {}
      case CLOSE -> endWith(() -> closer.clientClosed(message));
      default -> {
        messagesRead++;
        enqueue(dispatcher.dispatch(message));
      }
    }
  }

  private void endWith(Runnable action) {
    finished = true;
    enqueue(
        PendingMessage.last(
            () -> {
              sendQueue.withdrawAll();
              action.run();
            }));
  }

  private void enqueue(PendingMessage message) {
    pending.add(message);
    pendingBytes += message.bytes();
    if (!message.action().isComplete()) {
      message.action().onComplete(decided -> wake.run());
    }
  }

  private void actOnVerdicts() {
    while (!pending.isEmpty() && pending.getFirst().action().isComplete()) {
      PendingMessage message = pending.remove();
      pendingBytes -= message.bytes();
      if (message.action().failed()) {
        throw new IllegalStateException("a verdict failed", message.action().cause());
      }
      message.action().result().run();
    }
  }

  private void yieldLoop() {
    yielding = true;
    if (pacer.mustPause()) {
      pacer.pause(this::resume);
    } else {
      client.schedule(Duration.ZERO, this::resume);
    }
  }

  private void resume() {
    yielding = false;
    wake.run();
  }
}
