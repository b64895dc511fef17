/** Finds a client's real address behind trusted reverse proxies. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.proxy.address;
