/**
 * Keeps the members of {@code url} and {@code follows} groups up to date, on threads of its own.
 */
@org.jspecify.annotations.NullMarked
package nostr.sluice.refresh;
