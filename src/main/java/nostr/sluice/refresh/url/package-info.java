/** Downloads a list of members. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.refresh.url;
