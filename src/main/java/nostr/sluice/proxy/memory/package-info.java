/** The bound on what connections hold in memory, whatever their stage. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.proxy.memory;
