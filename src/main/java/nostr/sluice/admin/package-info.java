/** The admin port: metrics, health, the status page and its API. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.admin;
