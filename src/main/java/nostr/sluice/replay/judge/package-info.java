/** Runs the part of a policy that an export can show, and counts its verdicts. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.replay.judge;
