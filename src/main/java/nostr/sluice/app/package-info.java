/** The commands, and the wiring and life cycle of a running Sluice. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.app;
