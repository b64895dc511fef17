/** The policy of a route: its access lists, caps and rules. Nothing below it uses a socket. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.policy;
