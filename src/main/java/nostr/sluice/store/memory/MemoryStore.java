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
 * Counters within a fixed budget of heap, shared by all event loops. One lock makes a bill atomic;
 * it is held for a few map look-ups, and for a short step of the sweep that drops what has expired.
 *
 * <p>A counter that has refused something moves to a shelf of its own, where a flood of new keys
 * cannot push it out.
 */
public final class MemoryStore implements Store {
  private static final long MAX_BYTES = 64 << 20;
  private static final long SWEEP_MILLIS = 60_000;

  /** Far more than a bill adds to a shelf, so a sweep always comes to its end. */
  private static final int SWEEP_STEP = 64;

  private record Receipt(long expiresAt) implements Expiring {}

  private final LongSupplier clock;
  private final ByteBoundedLru<MemoryCounter> counters;
  private final ByteBoundedLru<MemoryCounter> offenders;
  private final ByteBoundedLru<Receipt> receipts;
  private long nextSweep;

  /** Takes 64 MiB at most, and no more than a quarter of the heap. */
  public MemoryStore() {
    this(() -> System.nanoTime() / 1_000_000, Math.min(MAX_BYTES, HeapBudget.forCounters()));
  }

  public MemoryStore(LongSupplier clockMillis, long maxBytes) {
    this.clock = clockMillis;
    this.counters = new ByteBoundedLru<>(maxBytes / 2);
    this.offenders = new ByteBoundedLru<>(maxBytes / 4);
    this.receipts = new ByteBoundedLru<>(maxBytes / 4);
    this.nextSweep = clockMillis.getAsLong() + SWEEP_MILLIS;
  }

  @Override
  public synchronized Future<ChargeResult> spend(ChargeRequest chargeRequest) {
    long now = clock.getAsLong();
    sweep(now);
    boolean repeated = isRepeat(chargeRequest, now);
    ChargeResult decision = decide(chargeRequest, repeated, now);
    if (decision instanceof ChargeResult.Granted) {
      for (Charge charge : chargeRequest.charges()) {
        pay(charge, charge.keyToCharge(repeated), now);
      }
      ChargeRequest.ReplayMarker replayMarker = chargeRequest.replayMarker();
      if (replayMarker != null && !repeated) {
        receipts.put(replayMarker.key(), new Receipt(now + replayMarker.ttl().toMillis()));
      }
    }
    return Future.succeededFuture(decision);
  }

  @Override
  public synchronized Optional<ChargeResult> knownRefusal(ChargeRequest chargeRequest) {
    long now = clock.getAsLong();
    return Optional.of(decide(chargeRequest, isRepeat(chargeRequest, now), now))
        .filter(ChargeResult.Refused.class::isInstance);
  }

  @Override
  public synchronized Future<Balance> balance(Limit limit, String key) {
    long now = clock.getAsLong();
    MemoryCounter counter =
        Optional.ofNullable(offenders.get(key, now))
            .or(() -> Optional.ofNullable(counters.get(key, now)))
            .orElse(MemoryCounter.empty(limit));
    LongUnaryOperator wait =
        cost -> counter.waitFor(new Charge(limit, key, null, cost, OnFailure.LOCAL), now);
    long fits = 0;
    for (long step = Long.highestOneBit(limit.burst()); step > 0; step /= 2) {
      fits += fits + step <= limit.burst() && wait.applyAsLong(fits + step) == 0 ? step : 0;
    }
    return Future.succeededFuture(new Balance(fits, ofMillis(wait.applyAsLong(1))));
  }

  @Override
  public synchronized Future<Void> reset(List<String> keys) {
    keys.forEach(counters::remove);
    keys.forEach(offenders::remove);
    return Future.succeededFuture();
  }

  /** How many counters and receipts it holds. */
  synchronized int size() {
    return counters.size() + offenders.size() + receipts.size();
  }

  private boolean isRepeat(ChargeRequest chargeRequest, long now) {
    return chargeRequest.replayMarker() != null
        && receipts.get(chargeRequest.replayMarker().key(), now) != null;
  }

  private ChargeResult decide(ChargeRequest chargeRequest, boolean repeated, long now) {
    return ChargeResult.of(
        chargeRequest, repeated, i -> waitFor(chargeRequest.charges().get(i), repeated, now));
  }

  private long waitFor(Charge charge, boolean repeated, long now) {
    String key = charge.keyToCharge(repeated);
    MemoryCounter offender = offenders.get(key, now);
    if (offender != null) {
      return offender.waitFor(charge, now);
    }
    MemoryCounter counter = counters.get(key, now);
    if (counter == null) {
      return 0;
    }
    long wait = counter.waitFor(charge, now);
    if (wait > 0) {
      counters.remove(key);
      offenders.put(key, counter);
    }
    return wait;
  }

  private void pay(Charge charge, String key, long now) {
    ByteBoundedLru<MemoryCounter> cache = offenders.get(key, now) != null ? offenders : counters;
    MemoryCounter counter = cache.get(key, now);
    if (counter == null) {
      counter = MemoryCounter.empty(charge.limit());
      cache.put(key, counter);
    }
    int before = counter.extraBytes();
    counter.pay(charge, now);
    cache.grow(counter.extraBytes() - before);
  }

  private void sweep(long now) {
    if (now >= nextSweep) {
      nextSweep = now + SWEEP_MILLIS;
      counters.startSweep();
      offenders.startSweep();
      receipts.startSweep();
    }
    counters.continueSweep(now, SWEEP_STEP);
    offenders.continueSweep(now, SWEEP_STEP);
    receipts.continueSweep(now, SWEEP_STEP);
  }
}
