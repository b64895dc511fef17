/** What a route's NIP-11 document says. No sockets. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.proxy.info;
