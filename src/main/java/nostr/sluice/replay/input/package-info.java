/** From the bytes of an export to its genuine events, each once, in the order of time. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.replay.input;
