/** All that reaches past the public API of Vert.x. Check it at each upgrade of Vert.x. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.vertx;
