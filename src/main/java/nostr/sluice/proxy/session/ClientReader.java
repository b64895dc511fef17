package nostr.sluice.proxy.session;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import nostr.sluice.proxy.wire.ClientFrameDecoder;
import nostr.sluice.proxy.wire.Opcode;
import nostr.sluice.proxy.wire.ProtocolViolation;
import nostr.sluice.proxy.wire.WebSocketMessage;
import nostr.sluice.proxy.wire.WebSocketPeer;

/** The direction from the client: judges many messages at once, and acts on them in order. */
final class ClientReader {
  private static final int MAX_BYTES = 256 * 1024;

  /** After this long a client makes way for the others on its event loop. */
  private static final long SLICE_NANOS = 500_000;

  private final SessionContext context;
  private final WebSocketPeer client;
  private final WebSocketPeer relay;
  private final MessageDispatcher dispatcher;
  private final ReadPacer pacer;
  private final SessionCloser closing;
  private final Runnable wake;
  private final ClientFrameDecoder frames;
  private final Deque<PendingMessage> turns = new ArrayDeque<>(2);
  private int turnBytes;
  private long count;
  private boolean yielding;
  private boolean finished;

  /** Calls {@code wake} when it can go on, and expects a call of {@link #advance} then. */
  ClientReader(
      SessionContext context,
      WebSocketPeer client,
      WebSocketPeer relay,
      MessageDispatcher dispatcher,
      ReadPacer pacer,
      SessionCloser closing,
      Runnable wake) {
    this.context = context;
    this.client = client;
    this.relay = relay;
    this.dispatcher = dispatcher;
    this.pacer = pacer;
    this.closing = closing;
    this.wake = wake;
    this.frames = new ClientFrameDecoder(context.deflate());
  }

  void advance() {
    long deadline = System.nanoTime() + SLICE_NANOS;
    actOnVerdicts();
    while (hasRoom() && readOne()) {
      actOnVerdicts();
      if (client.input().isReadable() && (pacer.mustRest() || System.nanoTime() - deadline > 0)) {
        makeWay();
      }
    }
    client.trimInput();
    client.setPaused(!hasRoom());
  }

  /** Whether all that has arrived has been acted on. */
  boolean isIdle() {
    return turns.isEmpty() && !yielding && !client.input().isReadable() && !frames.isInMessage();
  }

  /** How many messages it has read. */
  long count() {
    return count;
  }

  long heldBytes() {
    return (long) turnBytes + frames.heldBytes();
  }

  /** Frees its messages now, though a timer or a late verdict may still refer to it. */
  void release() {
    frames.clear();
    turns.clear();
  }

  private boolean hasRoom() {
    return !finished
        && !yielding
        && !client.isDismissed()
        && turns.size() < pacer.window()
        && turnBytes < MAX_BYTES
        && (turns.isEmpty() || !turns.getLast().barrier())
        && !relay.out().isFull()
        && !client.out().isSwamped();
  }

  private boolean readOne() {
    try {
      WebSocketMessage message =
          frames.next(client.input(), context.route().settings().maxBytesRead());
      if (message != null) {
        take(message);
      } else if (client.hasEnded()) {
        finish(closing::clientVanished);
      }
      return message != null || finished;
    } catch (ProtocolViolation violation) {
      finish(() -> closing.clientViolated(violation));
      return true;
    }
  }

  private void take(WebSocketMessage message) {
    // Pings do not keep alive a message that never ends, nor a client that never reads.
    if (!frames.isInMessage() && !client.out().isFull()) {
      client.noteAlive();
    }
    switch (message.opcode()) {
      case PING -> client.out().send(new WebSocketMessage(Opcode.PONG, message.payload()));
      case PONG -> {}
      case CLOSE -> finish(() -> closing.clientClosed(message));
      default -> {
        count++;
        enqueue(dispatcher.turnFor(message));
      }
    }
  }

  private void finish(Runnable action) {
    finished = true;
    enqueue(PendingMessage.last(action));
  }

  private void enqueue(PendingMessage turn) {
    turns.add(turn);
    turnBytes += turn.bytes();
    if (!turn.action().isComplete()) {
      turn.action().onComplete(judged -> wake.run());
    }
  }

  private void actOnVerdicts() {
    while (!turns.isEmpty() && turns.getFirst().action().isComplete()) {
      PendingMessage turn = turns.remove();
      turnBytes -= turn.bytes();
      if (turn.action().failed()) {
        throw new IllegalStateException("a verdict failed", turn.action().cause());
      }
      turn.action().result().run();
    }
  }

  private void makeWay() {
    yielding = true;
    if (pacer.mustRest()) {
      pacer.rest(this::goOn);
    } else {
      client.later(Duration.ZERO, this::goOn);
    }
  }

  private void goOn() {
    yielding = false;
    wake.run();
  }
}
