/** NIP-86: the calls by which the managers of a route ban and allow keys, addresses and kinds. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.proxy.management;
