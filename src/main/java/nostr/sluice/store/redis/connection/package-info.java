/** One connection to one Redis server: login, TLS, pipelining and timeouts. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.store.redis.connection;
