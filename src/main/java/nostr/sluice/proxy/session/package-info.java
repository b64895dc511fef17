/**
 * One open WebSocket and its relay connection, on one event loop. {@code Session} joins the parts.
 *
 * <p>From the client: {@code ClientReader} decodes each message, and {@code MessageDispatcher} asks
 * the engine for its verdict and updates the {@code SubscriptionTable}. The message waits as a
 * {@code PendingMessage} for those before it. Then {@code VerdictHandler} forwards or answers it.
 * An admitted read first waits in the {@code RelaySendQueue}, until the route's queue gives it a
 * turn.
 *
 * <p>From the relay: {@code RelayReader} forwards everything, and notes the replies in {@code
 * SessionState}. At the end, {@code GracefulClose} waits for outstanding replies, and {@code
 * SessionCloser} sends the close frames.
 *
 * <p>Backpressure: the relay is not read while the client has no room. The client is not read while
 * the relay has no room, while too many messages await a verdict, or while it leaves replies
 * unread.
 */
@org.jspecify.annotations.NullMarked
package nostr.sluice.proxy.session;
