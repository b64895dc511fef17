/** Reads typed values from YAML nodes, and reports bad values and unknown keys. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.config.bind;
