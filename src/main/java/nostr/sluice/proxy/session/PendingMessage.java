package nostr.sluice.proxy.session;

import io.vertx.core.Future;

/**
 * A client's message, or its disconnect, that waits for its verdict and for those before it.
 *
 * @param action what to do once it is first in the queue
 * @param bytes the memory that it holds meanwhile
 * @param barrier whether the next message may be read only after this one is handled
 */
record PendingMessage(Future<Runnable> action, long bytes, boolean barrier) {
  /** Nothing is read after this one. */
  static PendingMessage last(Runnable action) {
    return new PendingMessage(Future.succeededFuture(action), 0, true);
  }
}
