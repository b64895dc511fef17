/**
 * What a setting is: its name, type, default and description. The loader reads a setting through
 * its {@link nostr.sluice.config.definition.Definition}, and the JSON Schema is made from the same.
 */
@org.jspecify.annotations.NullMarked
package nostr.sluice.config.definition;
