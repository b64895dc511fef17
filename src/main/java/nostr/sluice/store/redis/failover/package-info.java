/** Keeps working connections to the masters, through outages and failovers. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.store.redis.failover;
