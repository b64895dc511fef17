/** A client's TCP connection before any upgrade: PROXY protocol, TLS, HTTP decoding. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.proxy.inbound;
