/** Builds a config from a file, flags and variables. Start at {@code ConfigLoader}. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.config.load;
