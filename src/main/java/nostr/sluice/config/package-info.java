/** The settings as checked records. {@code config.load} makes them from a file and flags. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.config;
