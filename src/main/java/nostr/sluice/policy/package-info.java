/** The policy of a route: its access lists, caps and rules. No policy package uses a socket. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.policy;
