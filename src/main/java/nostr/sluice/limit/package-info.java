/**
 * Rates, the two algorithms and the store interface; the shares of the heap; and the messages
 * between replicas. Knows keys, costs and time, and no Nostr.
 */
@org.jspecify.annotations.NullMarked
package nostr.sluice.limit;
