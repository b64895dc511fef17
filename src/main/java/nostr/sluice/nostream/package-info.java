/** Converts nostream's settings to a Sluice config, and lists what does not carry over. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.nostream;
