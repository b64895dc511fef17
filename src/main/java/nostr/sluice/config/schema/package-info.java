/** The JSON Schema of a config, which editors use to complete and check it. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.config.schema;
