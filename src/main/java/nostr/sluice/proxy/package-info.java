/**
 * The client port: who is asking, by which route, and the way to the relay for HTTP and WebSockets.
 */
@org.jspecify.annotations.NullMarked
package nostr.sluice.proxy;
