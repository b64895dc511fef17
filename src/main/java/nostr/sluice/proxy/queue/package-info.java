/** Each route's queue for reads, and the connections over which it probes the relay. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.proxy.queue;
