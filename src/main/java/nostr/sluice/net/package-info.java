/** IP addresses, ranges and URLs. Nothing here looks up a name. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.net;
