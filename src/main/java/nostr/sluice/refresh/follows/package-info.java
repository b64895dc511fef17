/** Builds a web of trust from the NIP-02 follow lists on relays. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.refresh.follows;
