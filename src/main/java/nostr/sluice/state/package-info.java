/** The files in {@code state_dir}, which outlast a restart. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.state;
