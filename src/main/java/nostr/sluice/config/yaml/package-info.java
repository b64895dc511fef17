/** Parses YAML into nodes that know their line, within a limit on memory. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.config.yaml;
