/** Who is asking: a client's address and keys, and the groups that it is in. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.policy.client;
