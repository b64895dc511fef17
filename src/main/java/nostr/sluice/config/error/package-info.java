/** Errors and warnings about a config, each with its file and line. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.config.error;
