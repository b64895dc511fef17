/** Charges counters: in batches, across cluster slots, and with a cache of refusals. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.store.redis.spend;
