/** Every meter's name and labels, and the log's summaries. No label ever comes from a client. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.metrics;
