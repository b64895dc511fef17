package nostr.sluice.proxy.session;

import nostr.sluice.nostr.MessageWriter;
import nostr.sluice.policy.verdict.Verdict;
import nostr.sluice.proxy.wire.OverloadCause;
import nostr.sluice.proxy.wire.ProtocolViolation;
import nostr.sluice.proxy.wire.WebSocketMessage;
import nostr.sluice.proxy.wire.WebSocketPeer;

/** Sends each side the right close frame for each way that a session ends. The first one wins. */
final class SessionCloser {
  private static final WebSocketMessage CLIENT_GONE =
      WebSocketMessage.close(WebSocketMessage.GOING_AWAY, "");

  private final WebSocketPeer client;
  private final WebSocketPeer relay;
  private WebSocketMessage whenRelayIsGone =
      WebSocketMessage.close(WebSocketMessage.SERVER_ERROR, "lost the connection to the relay");

  SessionCloser(WebSocketPeer client, WebSocketPeer relay) {
    this.client = client;
    this.relay = relay;
  }

  /** What the relay still sends before its own close frame reaches the client. */
  void clientClosed(WebSocketMessage frame) {
    whenRelayIsGone = frame;
    relay.close(frame);
  }

  void clientDisconnected() {
    relay.close(CLIENT_GONE);
  }

  void clientViolated(ProtocolViolation violation) {
    if (violation.code() == WebSocketMessage.TOO_BIG) {
      notice(new Verdict.Invalid(violation.reason()));
    }
    close(violation.code(), violation.reason());
  }

  void relayClosed(WebSocketMessage frame) {
    client.closeAndShutdown(frame);
    relay.closeAndShutdown(frame);
  }

  void relayDisconnected() {
    client.closeAndShutdown(whenRelayIsGone);
  }

  void relayViolated(ProtocolViolation violation) {
    client.closeAndShutdown(
        WebSocketMessage.close(
            WebSocketMessage.SERVER_ERROR, "the relay broke the WebSocket protocol"));
    relay.closeAndShutdown(WebSocketMessage.close(violation.code(), violation.reason()));
  }

  void refuse(Verdict.Refusal refusal, String closeReason) {
    notice(refusal);
    close(WebSocketMessage.POLICY_VIOLATION, closeReason);
  }

  void overloaded() {
    close(WebSocketMessage.OVERLOADED, OverloadCause.MEMORY.reason());
  }

  /** Sluice itself ends the session. */
  void close(int code, String reason) {
    client.closeAndShutdown(WebSocketMessage.close(code, reason));
    relay.close(CLIENT_GONE);
  }

  private void notice(Verdict.Refusal refusal) {
    client.out().send(WebSocketMessage.text(MessageWriter.notice(refusal.reason())));
  }
}
