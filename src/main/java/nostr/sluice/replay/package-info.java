/** {@code sluice replay}: what a policy would have done to the events of an export. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.replay;
