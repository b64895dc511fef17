/**
 * One client and its connection to the relay, from the upgrade to the end. A session lives on one
 * event loop.
 *
 * <p>Backpressure: the relay is not read while the client has no room. The client is not read while
 * the relay has no room, while too many verdicts are open, or while it leaves its answers unread.
 */
@org.jspecify.annotations.NullMarked
package nostr.sluice.proxy.session;
