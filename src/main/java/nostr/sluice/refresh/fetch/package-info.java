/** What all sources of members share: the result of a fetch, and its bounds on memory and time. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.refresh.fetch;
