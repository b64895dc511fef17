/** Finds the masters of a standalone Redis, of Sentinel or of a cluster. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.store.redis.topology;
