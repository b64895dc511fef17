/** Logback's set-up: one line on stderr for each message, from Sluice and its libraries alike. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.log;
