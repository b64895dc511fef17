/** Turns nostream's settings into a Sluice config, and names all that does not carry over. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.nostream;
