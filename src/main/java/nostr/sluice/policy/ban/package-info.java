/** Bans of addresses: who is banned, how a ban is earned, and how replicas share it. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.policy.ban;
