/** Who may connect, read and write: {@code block}, {@code readers} and {@code writers}. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.policy.access;
