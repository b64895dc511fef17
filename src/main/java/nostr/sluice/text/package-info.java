/**
 * What a note says: its words, its links and its fingerprint. All take time linear in its length.
 */
@org.jspecify.annotations.NullMarked
package nostr.sluice.text;
