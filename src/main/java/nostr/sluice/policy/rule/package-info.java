/** Rate-limit rules, and the counters and charges that follow from them. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.policy.rule;
