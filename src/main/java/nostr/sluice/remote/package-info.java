/** The commands that call the API of a running Sluice: ban, unban, bans and why. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.remote;
