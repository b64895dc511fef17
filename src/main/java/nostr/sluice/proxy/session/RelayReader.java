package nostr.sluice.proxy.session;

import io.netty.buffer.ByteBuf;
import nostr.sluice.nostr.RelayMessage;
import nostr.sluice.policy.engine.DownloadThrottle;
import nostr.sluice.proxy.routing.LiveRoute;
import nostr.sluice.proxy.wire.Opcode;
import nostr.sluice.proxy.wire.ProtocolViolation;
import nostr.sluice.proxy.wire.RelayFrameScanner;
import nostr.sluice.proxy.wire.StreamPosition;
import nostr.sluice.proxy.wire.WebSocketMessage;
import nostr.sluice.proxy.wire.WebSocketPeer;

/** The direction from the relay: passes everything on, and reads only what is not an event. */
final class RelayReader implements RelayFrameScanner.Sink {
  private final LiveRoute route;
  private final WebSocketPeer client;
  private final WebSocketPeer relay;
  private final SessionState state;
  private final SessionCloser closing;
  private final DownloadThrottle download;
  private final RelayFrameScanner frames;

  RelayReader(
      SessionContext context,
      WebSocketPeer client,
      WebSocketPeer relay,
      SessionState state,
      SessionCloser closing,
      DownloadThrottle download) {
    this.download = download;
    this.route = context.route();
    this.client = client;
    this.relay = relay;
    this.state = state;
    this.closing = closing;
    this.frames = new RelayFrameScanner(this, !context.deflate());
  }

  /**
   * A download is paused only between messages: inside one, no ping or answer could reach the
   * client.
   */
  void advance() {
    try {
      int before = relay.input().readableBytes();
      if (download.mustPause() && !relay.hasEnded()) {
        frames.finishMessage(relay.input());
      } else {
        frames.read(relay.input());
      }
      if (relay.input().readableBytes() < before) {
        relay.noteAlive();
        download.add(before - relay.input().readableBytes());
      }
    } catch (ProtocolViolation violation) {
      closing.relayViolated(violation);
    }
    relay.trimInput();
    relay.setPaused(
        client.out().isFull()
            || (download.mustPause() && frames.isBetweenMessages())
            || relay.out().isSwamped());
    if (relay.hasEnded()) {
      closing.relayVanished();
    }
  }

  @Override
  public void pass(ByteBuf bytes, StreamPosition after) {
    route.metrics().toClient(bytes.readableBytes());
    client.out().pass(bytes, after);
  }

  @Override
  public void message(WebSocketMessage message) {
    switch (message.opcode()) {
      case PING -> relay.out().send(new WebSocketMessage(Opcode.PONG, message.payload()));
      case PONG -> {}
      case CLOSE -> closing.relayClosed(message);
      default -> {
        route.metrics().toClient(message.payload().length);
        client.out().send(inspected(message));
      }
    }
  }

  private WebSocketMessage inspected(WebSocketMessage frame) {
    RelayMessage message = RelayMessage.parse(frame.payload());
    state.heard(message);
    if (!message.isRateLimit()) {
      return frame;
    }
    route.metrics().relayRateLimited();
    return route.settings().messages().rewriteReplies()
        ? message.inStandardForm().map(WebSocketMessage::text).orElse(frame)
        : frame;
  }
}
