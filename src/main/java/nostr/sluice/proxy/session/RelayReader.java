package nostr.sluice.proxy.session;

import io.netty.buffer.ByteBuf;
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
  private final LiveRoute route;
  private final WebSocketPeer client;
  private final WebSocketPeer relay;
  private final SessionState state;
  private final QueueMembership queue;
  private final SessionCloser closer;
  private final DownloadThrottle download;
  private final RelayFrameScanner frames;

  RelayReader(
      SessionContext context,
      SessionState state,
      QueueMembership queue,
      SessionCloser closer,
      DownloadThrottle download) {
    this.download = download;
    this.route = context.route();
    this.client = context.clientPeer();
    this.relay = context.relayPeer();
    this.state = state;
    this.queue = queue;
    this.closer = closer;
    this.frames = new RelayFrameScanner(this, !context.deflate());
  }

  /** Pauses a download only between messages: inside one, no ping or reply could be sent. */
  void advance() {
    try {
      int before = relay.input().readableBytes();
      if (download.mustPause() && !relay.hasEnded()) {
        frames.finishMessage(relay.input());
      } else {
        frames.read(relay.input());
      }
      if (relay.input().readableBytes() < before) {
        relay.markAlive();
        download.add(before - relay.input().readableBytes());
      }
    } catch (ProtocolViolation violation) {
      closer.relayViolated(violation);
    }
    relay.trimInput();
    boolean paused =
        client.out().isFull()
            || (download.mustPause() && frames.isBetweenMessages())
            || relay.out().isBacklogged();
    relay.setPaused(paused);
    queue.setStalled(paused);
    if (relay.hasEnded()) {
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
