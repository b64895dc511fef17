/** What an operator learns of single refusals: a line in the log, and an entry in a look-up. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.refusals;
