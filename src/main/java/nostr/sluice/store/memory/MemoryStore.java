package nostr.sluice.store.memory;

import static java.time.Duration.ofMillis;

import io.vertx.core.Future;
import java.util.List;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.function.LongUnaryOperator;
import nostr.sluice.limit.Balance;
import nostr.sluice.limit.Charge;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;
import nostr.sluice.limit.HeapBudget;
import nostr.sluice.limit.Limit;
import nostr.sluice.limit.OnFailure;
import nostr.sluice.limit.Store;

/**
 * Counters within a fixed budget of heap, shared by all event loops. One lock makes a charge
 * request atomic; it is held for a few map look-ups, and for a short step of the sweep that drops
 * what has expired.
 *
 * <p>A counter that has refused something moves to a map of its own, where a flood of new keys
 * cannot push it out.
 */
public final class MemoryStore implements Store {
  private static final long MAX_BYTES = 64 << 20;
  private static final long SWEEP_MILLIS = 60_000;

  /** Far more than a request adds to a map, so a sweep always comes to its end. */
  private static final int SWEEP_STEP = 64;

  private record StoredMarker(long expiresAt) implements Expiring {}

  private final LongSupplier clock;
  private final ByteBoundedLru<MemoryCounter> counters;
  private final ByteBoundedLru<MemoryCounter> overLimit;
  private final ByteBoundedLru<StoredMarker> markers;
  private long nextSweep;

  /** Takes 64 MiB at most, and no more than a quarter of the heap. */
  public MemoryStore() {
    this(() -> System.nanoTime() / 1_000_000, Math.min(MAX_BYTES, HeapBudget.forCounters()));
  }

  public MemoryStore(LongSupplier clockMillis, long maxBytes) {
    this.clock = clockMillis;
    this.counters = new ByteBoundedLru<>(maxBytes / 2);
    this.overLimit = new ByteBoundedLru<>(maxBytes / 4);
    this.markers = new ByteBoundedLru<>(maxBytes / 4);
    this.nextSweep = clockMillis.getAsLong() + SWEEP_MILLIS;
  }

  @Override
  public synchronized Future<ChargeResult> spend(ChargeRequest request) {
    long now = clock.getAsLong();
    sweep(now);
    boolean replay = isReplay(request, now);
    ChargeResult result = decide(request, replay, now);
    if (result instanceof ChargeResult.Granted) {
      for (Charge charge : request.charges()) {
        add(charge, charge.keyToCharge(replay), now);
      }
      ChargeRequest.ReplayMarker marker = request.replayMarker();
      if (marker != null && !replay) {
        markers.put(marker.key(), new StoredMarker(now + marker.ttl().toMillis()));
      }
    }
    return Future.succeededFuture(result);
  }

  @Override
  public synchronized Optional<ChargeResult> knownRefusal(ChargeRequest request) {
    long now = clock.getAsLong();
    ChargeResult result = decide(request, isReplay(request, now), now);
    return result instanceof ChargeResult.Refused ? Optional.of(result) : Optional.empty();
  }

  @Override
  public synchronized Future<Balance> balance(Limit limit, String key) {
    long now = clock.getAsLong();
    MemoryCounter counter =
        Optional.ofNullable(overLimit.get(key, now))
            .or(() -> Optional.ofNullable(counters.get(key, now)))
            .orElse(MemoryCounter.empty(limit));
    LongUnaryOperator wait =
        cost -> counter.waitMillis(new Charge(limit, key, null, cost, OnFailure.LOCAL), now);
    long fits = 0;
    for (long step = Long.highestOneBit(limit.burst()); step > 0; step /= 2) {
      fits += fits + step <= limit.burst() && wait.applyAsLong(fits + step) == 0 ? step : 0;
    }
    return Future.succeededFuture(new Balance(fits, ofMillis(wait.applyAsLong(1))));
  }

  @Override
  public synchronized Future<Void> reset(List<String> keys) {
    keys.forEach(counters::remove);
    keys.forEach(overLimit::remove);
    return Future.succeededFuture();
  }

  /** How many counters and replay markers it holds. */
  synchronized int size() {
    return counters.size() + overLimit.size() + markers.size();
  }

  private boolean isReplay(ChargeRequest request, long now) {
    return request.replayMarker() != null && markers.get(request.replayMarker().key(), now) != null;
  }

  private ChargeResult decide(ChargeRequest request, boolean replay, long now) {
    return ChargeResult.of(request, replay, i -> waitMillis(request.charges().get(i), replay, now));
  }

  private long waitMillis(Charge charge, boolean replay, long now) {
    String key = charge.keyToCharge(replay);
    MemoryCounter refusing = overLimit.get(key, now);
    if (refusing != null) {
      return refusing.waitMillis(charge, now);
    }
    MemoryCounter counter = counters.get(key, now);
    if (counter == null) {
      return 0;
    }
    long wait = counter.waitMillis(charge, now);
    if (wait > 0) {
      counters.remove(key);
      overLimit.put(key, counter);
    }
    return wait;
  }

  private void add(Charge charge, String key, long now) {
    ByteBoundedLru<MemoryCounter> map = overLimit.get(key, now) != null ? overLimit : counters;
    MemoryCounter counter = map.get(key, now);
    if (counter == null) {
      counter = MemoryCounter.empty(charge.limit());
      map.put(key, counter);
    }
    int before = counter.extraBytes();
    counter.add(charge, now);
    map.grow(counter.extraBytes() - before);
  }

  private void sweep(long now) {
    if (now >= nextSweep) {
      nextSweep = now + SWEEP_MILLIS;
      counters.startSweep();
      overLimit.startSweep();
      markers.startSweep();
    }
    counters.continueSweep(now, SWEEP_STEP);
    overLimit.continueSweep(now, SWEEP_STEP);
    markers.continueSweep(now, SWEEP_STEP);
  }
}
