/** Forwards plain HTTP requests to the relay, and their responses to the client. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.proxy.http;
