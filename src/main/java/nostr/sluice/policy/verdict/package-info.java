/** The answer to a request: allowed, or refused with a reason. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.policy.verdict;
