package nostr.sluice.store;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import nostr.sluice.limit.Charge;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;
import nostr.sluice.limit.Ewma;
import nostr.sluice.limit.Rate;

/** Both algorithms as the manual defines them: every hit is kept, and every sum is done in full. */
public final class ReferenceModel {
  private record Hit(long time, long cost) {}

  private final Map<String, List<Hit>> hits = new HashMap<>();
  private final Map<String, Long> countedUntil = new HashMap<>();
  private final Set<String> replayMarkers = new HashSet<>();

  /** Time must not step back, and replay markers never expire. */
  public ChargeResult spend(ChargeRequest chargeRequest, long now) {
    boolean repeated =
        chargeRequest.replayMarker() != null
            && replayMarkers.contains(chargeRequest.replayMarker().key());
    ChargeResult decision =
        ChargeResult.of(
            chargeRequest, repeated, i -> waitFor(chargeRequest.charges().get(i), repeated, now));
    if (decision.equals(ChargeResult.GRANTED)) {
      for (Charge charge : chargeRequest.charges()) {
        if (!wasCounted(charge, now)) {
          add(charge, charge.keyToCharge(repeated), now);
          Optional.ofNullable(charge.shareKey()).ifPresent(share -> add(charge, share, now));
          Optional.ofNullable(charge.once())
              .ifPresent(once -> countedUntil.put(once.key(), now + once.ttl().toMillis()));
        }
      }
      if (chargeRequest.replayMarker() != null) {
        replayMarkers.add(chargeRequest.replayMarker().key());
      }
    }
    return decision;
  }

  /** The first millisecond at which the charge fits, by bisection. */
  private long waitFor(Charge charge, boolean repeated, long now) {
    long tooEarly = -1;
    long lateEnough = Duration.ofDays(1).toMillis();
    while (lateEnough - tooEarly > 1) {
      long wait = (tooEarly + lateEnough) / 2;
      if (wasCounted(charge, now) || fits(charge, past(charge.keyToCharge(repeated)), now + wait)) {
        lateEnough = wait;
      } else {
        tooEarly = wait;
      }
    }
    return lateEnough;
  }

  private boolean wasCounted(Charge charge, long now) {
    return charge.once() != null && countedUntil.getOrDefault(charge.once().key(), 0L) > now;
  }

  private void add(Charge charge, String key, long now) {
    if (charge.limit() instanceof Ewma ewma && score(ewma, past(key), now) < Ewma.MIN_SCORE) {
      past(key).clear();
    }
    past(key).add(new Hit(now, charge.cost()));
  }

  private List<Hit> past(String key) {
    return hits.computeIfAbsent(key, absent -> new ArrayList<>());
  }

  private boolean fits(Charge charge, List<Hit> past, long time) {
    if (charge.limit() instanceof Ewma ewma) {
      double own = charge.shareKey() == null ? 0 : score(ewma, past(charge.shareKey()), time);
      double reserve =
          3
              * Math.sqrt((double) charge.cost())
              * Math.max(0, Math.sqrt(own) - Math.sqrt(Ewma.MIN_SCORE));
      return score(ewma, past, time) + charge.cost() + reserve <= ewma.ceiling();
    }
    Rate rate = charge.limit().rate();
    long start = time - rate.period().toMillis();
    long spent = past.stream().filter(hit -> hit.time() > start).mapToLong(Hit::cost).sum();
    return spent + charge.cost() <= rate.count();
  }

  private static double score(Ewma ewma, List<Hit> past, long time) {
    return past.stream()
        .mapToDouble(hit -> hit.cost() * Math.exp(-ewma.decay() * (time - hit.time())))
        .sum();
  }
}
