/**
 * Write-policy plugins: programs that get each event as a line, and answer with a line. Each has
 * its own threads, since the pipes of a process block.
 */
@org.jspecify.annotations.NullMarked
package nostr.sluice.plugin;
