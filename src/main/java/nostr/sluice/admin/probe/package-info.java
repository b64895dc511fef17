/** Health checks of the relays. They connect directly, so no limit applies to them. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.admin.probe;
