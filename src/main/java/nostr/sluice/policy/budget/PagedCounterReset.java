package nostr.sluice.policy.budget;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Empties many counters, one page of names at a time. So it blocks the event loop, the memory store
 * and Redis for one page only.
 */
final class PagedCounterReset {
  /** An event loop runs all its queued tasks before it reads a socket, so a page must wait. */
  private static final Executor AFTER_A_PAUSE =
      CompletableFuture.delayedExecutor(1, MILLISECONDS, Runnable::run);

  private final BudgetService.StoreAccess store;
  private final Iterator<Supplier<List<String>>> pages;
  private final Promise<Void> done = Promise.promise();
  private @Nullable Throwable firstFailure;

  private PagedCounterReset(BudgetService.StoreAccess store, List<Supplier<List<String>>> pages) {
    this.store = store;
    this.pages = pages.iterator();
  }

  /**
   * Goes on after a page fails, since the counters in memory can be emptied while Redis is down.
   * The future then fails at the end.
   */
  static Future<Void> run(BudgetService.StoreAccess store, List<Supplier<List<String>>> pages) {
    if (pages.isEmpty()) {
      return Future.succeededFuture();
    }
    var reset = new PagedCounterReset(store, pages);
    reset.nextPage();
    return reset.done.future();
  }

  private void nextPage() {
    Supplier<List<String>> page = pages.next();
    store
        .with(counters -> counters.reset(page.get()))
        .onComplete(outcome -> pageEnded(outcome.cause()));
  }

  private void pageEnded(@Nullable Throwable failure) {
    if (firstFailure == null) {
      firstFailure = failure;
    }
    if (pages.hasNext()) {
      AFTER_A_PAUSE.execute(this::nextPage);
    } else {
      done.complete(null, firstFailure);
    }
  }
}
