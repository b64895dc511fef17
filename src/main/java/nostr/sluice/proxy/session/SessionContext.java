package nostr.sluice.proxy.session;

import java.util.Set;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.engine.PolicyEngine;
import nostr.sluice.policy.engine.RelayTimeBudget;
import nostr.sluice.proxy.queue.RouteQueues;
import nostr.sluice.proxy.routing.LiveRoute;
import nostr.sluice.proxy.wire.WebSocketMessage;
import nostr.sluice.proxy.wire.WebSocketPeer;

/**
 * What all parts of a session share, and what does not change while it lasts.
 *
 * @param requestHosts the host names by which the client says that it reached the relay
 * @param deflate whether the connection to the client is compressed
 */
record SessionContext(
    LiveRoute route,
    Client client,
    Set<String> requestHosts,
    boolean deflate,
    PolicyEngine engine,
    RelayTimeBudget relayTime,
    RouteQueues queues,
    WebSocketPeer clientPeer,
    WebSocketPeer relayPeer) {
  void sendToClient(String text) {
    clientPeer.out().send(WebSocketMessage.text(text));
  }

  void sendToRelay(String text) {
    relayPeer.out().send(WebSocketMessage.text(text));
  }
}
