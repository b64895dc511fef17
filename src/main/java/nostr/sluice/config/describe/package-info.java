/** Says in sentences what a config means, for {@code sluice check} and the status page. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.config.describe;
