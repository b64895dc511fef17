/** The settings under {@code caps}, one class each. A cap needs no counter. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.policy.cap;
