package nostr.sluice.store.redis.spend;

import static java.util.Objects.requireNonNullElse;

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
import nostr.sluice.limit.Marker;

/**
 * Remembers what Redis refused, so that a flood costs Redis nothing. Other replicas can only add to
 * a counter, so a wait stays true until it is over. Shared by all event loops.
 *
 * <p>A charge that counts once is left out, since another replica may have set its marker.
 */
public final class RefusalCache {
  private static final int MAX_ENTRIES = 20_000;

  /**
   * A wait holds only for the limit that it came from, and for no smaller cost.
   *
   * <p>Redis measured it at some time between the request and the reply. So {@code validUntil}
   * counts from the request, which refuses nobody for too long, and {@code readyAt} from the reply,
   * which tells nobody to retry too early.
   */
  private record Wait(Limit limit, long cost, long validUntil, long readyAt) {}

  private final LongSupplier clock;
  private final Cache<String, Wait> waits = cache();

  /** The replay markers that are known to be in Redis, with the time at which they expire. */
  private final Cache<String, Long> markers = cache();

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

  public void remove(List<String> keys) {
    waits.invalidateAll(keys);
  }

  public Optional<ChargeResult> find(ChargeRequest request) {
    long now = clock.getAsLong();
    boolean replay = isReplay(request, now);
    ChargeResult result =
        ChargeResult.of(request, replay, i -> waitMillis(request.charges().get(i), replay, now));
    return result instanceof ChargeResult.Refused ? Optional.of(result) : Optional.empty();
  }

  /** The time to pass to {@link #add} as {@code sentAt}. */
  public long now() {
    return clock.getAsLong();
  }

  public void add(ChargeRequest request, ChargeResult result, long sentAt, long maxAgeMillis) {
    long now = clock.getAsLong();
    boolean markerInRedis = true;
    if (result instanceof ChargeResult.Refused refused) {
      markerInRedis = refused.replay();
      for (Charge charge : request.charges()) {
        Duration wait = refused.waits().get(charge.key());
        if (wait != null && charge.once() == null) {
          long validUntil = sentAt + Math.min(wait.toMillis(), maxAgeMillis);
          waits.put(
              keyOf(charge, refused.replay()),
              new Wait(charge.limit(), charge.cost(), validUntil, now + wait.toMillis()));
        }
      }
    }
    Marker marker = request.replayMarker();
    if (marker != null && markerInRedis && !isReplay(request, now)) {
      markers.put(marker.key(), sentAt + marker.ttl().toMillis());
    }
  }

  private boolean isReplay(ChargeRequest request, long now) {
    Marker marker = request.replayMarker();
    Long expiresAt = marker == null ? null : markers.getIfPresent(marker.key());
    return expiresAt != null && expiresAt > now;
  }

  private long waitMillis(Charge charge, boolean replay, long now) {
    Wait wait = charge.once() == null ? waits.getIfPresent(keyOf(charge, replay)) : null;
    if (wait == null || now >= wait.validUntil()) {
      return 0;
    }
    boolean applies = wait.limit().equals(charge.limit()) && wait.cost() <= charge.cost();
    return applies ? wait.readyAt() - now : 0;
  }

  /** The wait for a share holds for one sender alone. */
  private static String keyOf(Charge charge, boolean replay) {
    return requireNonNullElse(charge.shareKey(), charge.keyToCharge(replay));
  }

  private static <V> Cache<String, V> cache() {
    return Caffeine.newBuilder().maximumSize(MAX_ENTRIES).executor(Runnable::run).build();
  }
}
