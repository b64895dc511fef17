/** The steps from a request to its verdict. Start at {@code PolicyEngine}. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.policy.engine;
