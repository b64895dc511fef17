package nostr.sluice.proxy.session;

import nostr.sluice.proxy.wire.Opcode;
import nostr.sluice.proxy.wire.WebSocketMessage;
import nostr.sluice.proxy.wire.WebSocketPeer;

/** Pings a quiet peer, and disconnects one that stays silent for the whole idle timeout. */
final class KeepAlive {
  static final int TICKS = 3;

  private static final WebSocketMessage PING = new WebSocketMessage(Opcode.PING, new byte[0]);

  private final WebSocketPeer peer;
  private int silentTicks;

  KeepAlive(WebSocketPeer peer) {
    this.peer = peer;
  }

  /** To be called {@link #TICKS} times in each idle timeout. */
  void tick() {
    silentTicks = peer.pollAlive() ? 0 : silentTicks + 1;
    if (silentTicks >= TICKS) {
      peer.abort();
    } else if (silentTicks > 0) {
      peer.out().send(PING);
    }
  }
}
