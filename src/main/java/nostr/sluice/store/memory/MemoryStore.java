package nostr.sluice.store.memory;

import static java.time.Duration.ofMillis;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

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
import nostr.sluice.limit.LocalStore;
import nostr.sluice.limit.Marker;
import nostr.sluice.limit.OnFailure;
import nostr.sluice.limit.Reservation;
import org.jspecify.annotations.Nullable;

/**
 * Counters within a fixed budget of heap, shared by all event loops. One lock makes a charge
 * request atomic; it is held for a few map look-ups, and for a short step of the sweep that drops
 * what has expired.
 *
 * <p>A counter that has refused something moves to a map of its own, where a flood of new keys
 * cannot push it out.
 */
public final class MemoryStore implements LocalStore {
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
  public Future<ChargeResult> spend(ChargeRequest request) {
    return Future.succeededFuture(reserve(request).result());
  }

  @Override
  public synchronized Reservation reserve(ChargeRequest request) {
    long now = clock.getAsLong();
    sweep(now);
    boolean replay = has(request.replayMarker(), now);
    ChargeResult result = decide(request, replay, now);
    if (result instanceof ChargeResult.Granted) {
      commit(request, replay, now);
    }
    return new Reservation(result, replay, () -> refund(request, replay, now));
  }

  @Override
  public synchronized Optional<ChargeResult> knownRefusal(ChargeRequest request) {
    long now = clock.getAsLong();
    ChargeResult result = decide(request, has(request.replayMarker(), now), now);
    return result instanceof ChargeResult.Refused ? Optional.of(result) : Optional.empty();
  }

  @Override
  public synchronized Future<Balance> balance(Limit limit, String key, @Nullable String shareKey) {
    long now = clock.getAsLong();
    MemoryCounter counter = requireNonNullElse(find(key, now), MemoryCounter.empty(limit));
    LongUnaryOperator wait =
        cost ->
            waitMillis(
                counter,
                new Charge(limit, key, null, shareKey, null, null, cost, OnFailure.LOCAL),
                now);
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

  /** Whether a counter or a marker that would still count was dropped for lack of room. */
  public synchronized boolean lacksEvictedEntries() {
    long now = clock.getAsLong();
    return counters.lacksEvicted(now) || overLimit.lacksEvicted(now) || markers.lacksEvicted(now);
  }

  /** How many counters and markers it holds. */
  synchronized int size() {
    return counters.size() + overLimit.size() + markers.size();
  }

  private boolean has(@Nullable Marker marker, long now) {
    return marker != null && markers.get(marker.key(), now) != null;
  }

  private @Nullable MemoryCounter find(String key, long now) {
    MemoryCounter refusing = overLimit.get(key, now);
    return refusing != null ? refusing : counters.get(key, now);
  }

  private ChargeResult decide(ChargeRequest request, boolean replay, long now) {
    return ChargeResult.of(request, replay, i -> waitMillis(request.charges().get(i), replay, now));
  }

  private long waitMillis(Charge charge, boolean replay, long now) {
    String key = charge.keyToCharge(replay);
    MemoryCounter counter = find(key, now);
    if (counter == null || has(charge.once(), now) || isFree(charge, counter)) {
      return 0;
    }
    long wait = waitMillis(counter, charge, now);
    if (wait > 0 && overLimit.get(key, now) == null) {
      counters.remove(key);
      overLimit.put(key, counter);
    }
    return wait;
  }

  private long waitMillis(MemoryCounter counter, Charge charge, long now) {
    long wait = counter.waitMillis(charge, now);
    return charge.shareKey() != null && find(charge.shareKey(), now) instanceof EwmaCounter own
        ? Math.max(wait, ((EwmaCounter) counter).shareWaitMillis(own, charge, now))
        : wait;
  }

  /** The markers come last, since several charges may have the same one. */
  private void commit(ChargeRequest request, boolean replay, long now) {
    for (Charge charge : request.charges()) {
      if (!has(charge.once(), now)) {
        boolean paid = add(charge.keyToCharge(replay), charge, now);
        String share = charge.shareKey();
        if (paid && share != null) {
          add(share, new Charge(charge.limit(), share, charge.cost(), charge.onFailure()), now);
        }
      }
    }
    for (Charge charge : request.charges()) {
      keep(charge.once(), now);
    }
    keep(request.replayMarker(), now);
  }

  private synchronized void refund(ChargeRequest request, boolean replay, long chargedAt) {
    long now = clock.getAsLong();
    for (Charge charge : request.charges()) {
      for (String key : charge.keysToCharge(replay)) {
        MemoryCounter counter = find(key, now);
        if (counter != null) {
          counter.refund(charge, chargedAt);
        }
      }
    }
    if (request.replayMarker() != null && !replay) {
      markers.remove(request.replayMarker().key());
    }
  }

  private void keep(@Nullable Marker marker, long now) {
    if (marker != null && !has(marker, now)) {
      markers.put(marker.key(), new StoredMarker(now + marker.ttl().toMillis()));
    }
  }

  private static boolean isFree(Charge charge, MemoryCounter counter) {
    return counter instanceof EwmaCounter ewma && ewma.isFreeFor(charge.payer());
  }

  /** False if it was a free repeat. */
  private boolean add(String key, Charge charge, long now) {
    ByteBoundedLru<MemoryCounter> map = overLimit.get(key, now) != null ? overLimit : counters;
    MemoryCounter counter = map.get(key, now);
    if (counter == null) {
      counter = MemoryCounter.empty(charge.limit());
      map.put(key, counter);
    }
    int before = counter.extraBytes();
    boolean free = isFree(charge, counter);
    if (free) {
      ((EwmaCounter) counter).useFreeRepeat(requireNonNull(charge.payer()));
    } else {
      counter.add(charge, now);
    }
    map.grow(counter.extraBytes() - before);
    return !free;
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
