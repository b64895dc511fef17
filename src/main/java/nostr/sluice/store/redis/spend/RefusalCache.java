package nostr.sluice.store.redis.spend;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.LongSupplier;
import nostr.sluice.limit.Charge;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;
import nostr.sluice.limit.Limit;

/**
 * Remembers what Redis refused, so that a flood costs Redis nothing. Other replicas can only add to
 * a counter, so a wait stays true until it is over. Shared by all event loops.
 */
public final class RefusalCache {
  private static final int MAX_ENTRIES = 20_000;

  /**
   * A wait holds only for the limit that it came from, and for no smaller cost.
   *
   * <p>Redis measured it at some time between question and answer. So it is trusted as if from the
   * question, which refuses nobody for too long, and is told as if from the answer, which sends
   * nobody back too early.
   */
  private record Wait(Limit limit, long cost, long trustedUntil, long readyAt) {}

  private final LongSupplier clock;
  private final Cache<String, Wait> waits = cache();

  /** Receipts that are known to be in Redis, with the time at which they expire. */
  private final Cache<String, Long> receipts = cache();

  public RefusalCache() {
    this(() -> System.nanoTime() / 1_000_000);
  }

  public RefusalCache(LongSupplier clockMillis) {
    this.clock = clockMillis;
  }

  /** For when a counter was reset, the one way in which a wait can end early. */
  public void clear() {
    waits.invalidateAll();
  }

  public void forget(List<String> keys) {
    waits.invalidateAll(keys);
  }

  public Optional<ChargeResult> find(ChargeRequest chargeRequest) {
    long now = clock.getAsLong();
    boolean repeated = isRepeat(chargeRequest, now);
    return Optional.of(
            ChargeResult.of(
                chargeRequest,
                repeated,
                i -> waitFor(chargeRequest.charges().get(i), repeated, now)))
        .filter(ChargeResult.Refused.class::isInstance);
  }

  /** The time to pass to {@link #learn}, taken before Redis is asked. */
  public long now() {
    return clock.getAsLong();
  }

  public void learn(
      ChargeRequest chargeRequest, ChargeOutcome answer, long askedAt, long trustMillis) {
    long now = clock.getAsLong();
    if (answer.decision() instanceof ChargeResult.Refused refused) {
      for (Charge charge : chargeRequest.charges()) {
        Duration wait = refused.waits().get(charge.key());
        if (wait != null) {
          long trustedUntil = askedAt + Math.min(wait.toMillis(), trustMillis);
          waits.put(
              charge.keyToCharge(answer.repeated()),
              new Wait(charge.limit(), charge.cost(), trustedUntil, now + wait.toMillis()));
        }
      }
    }
    ChargeRequest.ReplayMarker replayMarker = chargeRequest.replayMarker();
    boolean inRedis = answer.repeated() || answer.decision() instanceof ChargeResult.Granted;
    if (replayMarker != null && inRedis && !isRepeat(chargeRequest, now)) {
      receipts.put(replayMarker.key(), askedAt + replayMarker.ttl().toMillis());
    }
  }

  private boolean isRepeat(ChargeRequest chargeRequest, long now) {
    Long expiry =
        chargeRequest.replayMarker() == null
            ? null
            : receipts.getIfPresent(chargeRequest.replayMarker().key());
    return expiry != null && expiry > now;
  }

  private long waitFor(Charge charge, boolean repeated, long now) {
    Wait wait = waits.getIfPresent(charge.keyToCharge(repeated));
    if (wait == null || now >= wait.trustedUntil()) {
      return 0;
    }
    boolean applies = wait.limit().equals(charge.limit()) && wait.cost() <= charge.cost();
    return applies ? wait.readyAt() - now : 0;
  }

  private static <V> Cache<String, V> cache() {
    return Caffeine.newBuilder().maximumSize(MAX_ENTRIES).executor(Runnable::run).build();
  }
}
