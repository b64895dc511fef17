/** Rates, the two algorithms and the store interface. Knows keys, costs and time, and no Nostr. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.limit;
