/** Checks each relay as a client would, straight and not through the limits. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.admin.probe;
