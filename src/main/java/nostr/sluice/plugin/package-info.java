/**
 * Write-policy plugins: programs that are asked about each event, a line at a time. Each has
 * threads of its own, since a pipe to a process can only be used by blocking.
 */
@org.jspecify.annotations.NullMarked
package nostr.sluice.plugin;
