package nostr.sluice.proxy.session;

import java.util.Set;
import nostr.sluice.policy.client.Client;
import nostr.sluice.proxy.routing.LiveRoute;

/**
 * What the handshake settled about a connection.
 *
 * @param requestHosts the names by which the client says it reached the relay
 * @param deflate whether the client's hop is compressed
 */
public record SessionContext(
    LiveRoute route, Client client, Set<String> requestHosts, boolean deflate) {}
