/**
 * What SLF4J writes to: one line for each message on stderr, from Sluice and its libraries alike.
 */
@org.jspecify.annotations.NullMarked
package nostr.sluice.log;
