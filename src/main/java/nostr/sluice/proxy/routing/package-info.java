/** Which route a request belongs to, and the state of each route that outlives a reload. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.proxy.routing;
