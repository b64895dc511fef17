/** The values of a rule's {@code per} setting, one class each. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.policy.key;
