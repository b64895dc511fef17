/**
 * How near the subjects of each rule come to its limit, and which limit would spare 99.9% of them.
 *
 * <p>A store's counter stops at the limit, so it cannot say how much more was wanted. This package
 * counts a second time, in this process and without a ceiling. Start at {@code Headroom}.
 */
@org.jspecify.annotations.NullMarked
package nostr.sluice.policy.headroom;
