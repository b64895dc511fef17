package nostr.sluice.proxy.session;

import io.vertx.core.Future;

/**
 * Something from the client that waits for those before it.
 *
 * @param action what to do once it is first in line
 * @param bytes how much it holds meanwhile
 * @param barrier whether what follows may be judged only after it
 */
record PendingMessage(Future<Runnable> action, long bytes, boolean barrier) {
  /** Nothing is read after this one. */
  static PendingMessage last(Runnable action) {
    return new PendingMessage(Future.succeededFuture(action), 0, true);
  }
}
