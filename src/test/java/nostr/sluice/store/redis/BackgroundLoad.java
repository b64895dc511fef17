package nostr.sluice.store.redis;

import static java.time.Duration.ofSeconds;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static nostr.sluice.limit.LimitFixtures.chargeRequest;
import static nostr.sluice.limit.LimitFixtures.window;
import static org.awaitility.Awaitility.await;

import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;
import nostr.sluice.limit.Limit;

/** Keeps a few requests in flight, until it is stopped. */
final class BackgroundLoad {
  private static final int SENDERS = 8;
  private static final Limit ROOMY = window("1000000/hour");

  final AtomicInteger granted = new AtomicInteger();
  final AtomicInteger failed = new AtomicInteger();
  private final BlockingRedisStore store;
  private final Supplier<ChargeRequest> chargeRequests;
  private final CompletableFuture<?>[] senders = new CompletableFuture<?>[SENDERS];
  private volatile boolean stopped;

  /** Spreads over all of a cluster's masters. */
  BackgroundLoad(BlockingRedisStore store) {
    this(store, () -> chargeRequest("key " + ThreadLocalRandom.current().nextInt(100), ROOMY));
  }

  BackgroundLoad(BlockingRedisStore store, Supplier<ChargeRequest> chargeRequests) {
    this.store = store;
    this.chargeRequests = chargeRequests;
    Arrays.setAll(senders, i -> send(new CompletableFuture<>()));
    awaitProgress();
  }

  void awaitProgress() {
    int goal = granted.get() + 100;
    await().atMost(ofSeconds(40)).until(() -> granted.get() >= goal);
  }

  /** Returns once every request has had its answer. */
  void stop() {
    stopped = true;
    CompletableFuture.allOf(senders).orTimeout(60, SECONDS).join();
  }

  private CompletableFuture<Void> send(CompletableFuture<Void> done) {
    store
        .onLoop(redis -> redis.spend(chargeRequests.get()))
        .onComplete(
            outcome -> {
              (ChargeResult.GRANTED.equals(outcome.result()) ? granted : failed).incrementAndGet();
              if (stopped) {
                done.complete(null);
              } else {
                CompletableFuture.delayedExecutor(5, MILLISECONDS, Runnable::run)
                    .execute(() -> send(done));
              }
            });
    return done;
  }
}
