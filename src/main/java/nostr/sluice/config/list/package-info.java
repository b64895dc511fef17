/**
 * Reads lists of keys and addresses as text, CSV or JSON. {@link
 * nostr.sluice.config.list.ListReader} takes a stream, finds its format, and fills a group within a
 * limit on memory.
 */
@org.jspecify.annotations.NullMarked
package nostr.sluice.config.list;
