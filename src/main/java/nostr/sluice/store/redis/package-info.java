/** Counters in Redis, shared by all replicas. The scripts in {@code lua/} make the decisions. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.store.redis;
