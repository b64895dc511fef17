package nostr.sluice.proxy.session;

import io.netty.buffer.ByteBuf;
import java.time.Duration;
import nostr.sluice.nostr.RelayMessage;
import nostr.sluice.policy.engine.DownloadThrottle;
import nostr.sluice.proxy.routing.LiveRoute;
import nostr.sluice.proxy.wire.FrameStreamPosition;
import nostr.sluice.proxy.wire.Opcode;
import nostr.sluice.proxy.wire.ProtocolViolation;
import nostr.sluice.proxy.wire.RelayFrameScanner;
import nostr.sluice.proxy.wire.WebSocketMessage;
import nostr.sluice.proxy.wire.WebSocketPeer;

/** Forwards the relay's messages to the client, and parses only those that are not events. */
final class RelayReader implements RelayFrameScanner.Sink {
  /** Compressing this much takes about a millisecond. Other connections then get their turn. */
  private static final int COMPRESSED_BYTES_PER_TURN = 16 * 1024;

  private final LiveRoute route;
  private final WebSocketPeer client;
  private final WebSocketPeer relay;
  private final SessionState state;
  private final QueueMembership queue;
  private final SessionCloser closer;
  private final DownloadThrottle download;
  private final RelayFrameScanner frames;
  private final int bytesPerTurn;
  private final Runnable wake;
  private boolean yielding;

  /** Calls {@code wake} when it can go on, and expects a call of {@link #advance} then. */
  RelayReader(
      SessionContext context,
      SessionState state,
      QueueMembership queue,
      SessionCloser closer,
      DownloadThrottle download,
      Runnable wake) {
    this.download = download;
    this.route = context.route();
    this.client = context.clientPeer();
    this.relay = context.relayPeer();
    this.state = state;
    this.queue = queue;
    this.closer = closer;
    this.frames = new RelayFrameScanner(this, !context.deflate());
    this.bytesPerTurn = context.deflate() ? COMPRESSED_BYTES_PER_TURN : Integer.MAX_VALUE;
    this.wake = wake;
  }

  /** Pauses a download only between messages: inside one, no ping or reply could be sent. */
  void advance() {
    try {
      int before = relay.input().readableBytes();
      int enoughBytes = yielding || isOverDownloadLimit() ? 0 : bytesPerTurn;
      if (frames.read(relay.input(), enoughBytes) && !yielding && !isOverDownloadLimit()) {
        yielding = true;
        relay.schedule(Duration.ZERO, this::resume);
      }
      if (relay.input().readableBytes() < before) {
        relay.markAlive();
        download.add(before - relay.input().readableBytes());
      }
    } catch (ProtocolViolation violation) {
      closer.relayViolated(violation);
    }
    relay.trimInput();
    boolean stalled =
        client.out().isFull()
            || (download.mustPause() && frames.isBetweenMessages())
            || relay.out().isBacklogged();
    relay.setPaused(stalled || yielding);
    queue.setStalled(stalled);
    if (relay.hasEnded() && !yielding) {
      closer.relayDisconnected();
    }
  }

  @Override
  public void forward(ByteBuf bytes, FrameStreamPosition after) {
    route.metrics().toClient(bytes.readableBytes());
    client.out().forward(bytes, after);
  }

  @Override
  public void message(WebSocketMessage message) {
    switch (message.opcode()) {
      case PING -> relay.out().send(new WebSocketMessage(Opcode.PONG, message.payload()));
      case PONG -> {}
      case CLOSE -> closer.relayClosed(message);
      default -> {
        route.metrics().toClient(message.payload().length);
        client.out().send(inspect(message));
      }
    }
  }

  /** A round of negentropy can be this large. */
  @Override
  public void largeMessage(byte[] start) {
    queue.onRelayMessage(RelayMessage.parse(start));
  }

  /** What a relay has sent before it left is passed on, whatever the limit. */
  private boolean isOverDownloadLimit() {
    return download.mustPause() && !relay.hasEnded();
  }

  private void resume() {
    yielding = false;
    wake.run();
  }

  private WebSocketMessage inspect(WebSocketMessage frame) {
    RelayMessage message = RelayMessage.parse(frame.payload());
    state.onRelayMessage(message);
    queue.onRelayMessage(message);
    if (!message.isRateLimit()) {
      return frame;
    }
    route.metrics().relayRateLimited();
    return route.settings().messages().rewriteReplies()
        ? message.inStandardForm().map(WebSocketMessage::text).orElse(frame)
        : frame;
  }
}
