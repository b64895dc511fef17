/**
 * The admin port: metrics, health, the status page and its API. Nothing of it is served on the
 * client port.
 */
@org.jspecify.annotations.NullMarked
package nostr.sluice.admin;
