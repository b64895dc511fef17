/** Bans and the allow list: how a ban is earned, what it refuses, and how replicas share both. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.policy.ban;
