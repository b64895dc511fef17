/** What a replay found, as records, as text and as JSON. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.replay.report;
