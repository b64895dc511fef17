/** Reads HTTP headers, and knows which of them a proxy must not pass on. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.proxy.header;
