/** The WebSocket handshake, first with the relay and then with the client. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.proxy.upgrade;
