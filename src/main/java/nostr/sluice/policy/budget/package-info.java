/** Looks up and resets the counters of an address or a key, for an operator. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.policy.budget;
