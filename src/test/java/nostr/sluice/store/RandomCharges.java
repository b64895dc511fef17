package nostr.sluice.store;

import static java.time.Duration.ofSeconds;
import static nostr.sluice.limit.LimitFixtures.charge;
import static nostr.sluice.limit.LimitFixtures.ewma;
import static nostr.sluice.limit.LimitFixtures.once;
import static nostr.sluice.limit.LimitFixtures.sharedBy;
import static nostr.sluice.limit.LimitFixtures.window;
import static nostr.sluice.limit.LimitFixtures.withSpare;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import nostr.sluice.limit.Charge;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.Ewma;
import nostr.sluice.limit.Limit;
import nostr.sluice.limit.Marker;
import nostr.sluice.limit.Rate;

/** Random runs of requests over a few tight limits, so that about half of them are refused. */
public final class RandomCharges {
  /** A request, sent this long after the one before. */
  public record Step(long pauseMillis, ChargeRequest chargeRequest) {}

  private static final Map<String, Limit> LIMITS =
      Map.of(
          "a", window("3/min"),
          "b", window("20/5min"),
          "c", ewma("3/min"),
          "d", Ewma.withBurst(Rate.parse("2/min"), 9),
          "e", Ewma.withHalfLife(Rate.parse("12/min"), ofSeconds(20)));

  private RandomCharges() {}

  public static Arbitrary<List<Step>> runs() {
    Arbitrary<Long> pauses =
        Arbitraries.oneOf(
            Arbitraries.of(0L, 0L, 0L, 1L, 20_000L, 59_999L, 60_000L),
            Arbitraries.longs().between(0, 5),
            Arbitraries.longs().between(0, 300_000));
    return Combinators.combine(pauses, chargeRequests())
        .as(Step::new)
        .list()
        .ofMinSize(20)
        .ofMaxSize(80);
  }

  private static Arbitrary<ChargeRequest> chargeRequests() {
    Arbitrary<Charge> charges =
        Combinators.combine(
                Arbitraries.of(new TreeSet<>(LIMITS.keySet())),
                Arbitraries.of(1L, 1L, 2L, 3L),
                Arbitraries.of(false, true))
            .as(
                (subject, cost, spare) -> {
                  Charge charge = charge(subject, LIMITS.get(subject), cost);
                  return spare ? withSpare(charge) : charge;
                });
    Arbitrary<Charge> shared =
        Combinators.combine(
                Arbitraries.of("x", "y"),
                Arbitraries.of(1L, 2L),
                Arbitraries.integers().between(0, 9).injectNull(0.5))
            .as(
                (sender, cost, id) -> {
                  Charge charge = sharedBy(sender, charge("events", ewma("9/5min"), cost));
                  return id == null ? charge : once(id.toString(), charge);
                });
    return Combinators.combine(
            Arbitraries.oneOf(charges, charges, shared)
                .list()
                .ofMinSize(1)
                .ofMaxSize(3)
                .uniqueElements(Charge::key),
            Arbitraries.of("1", "2", "3", "4", "5", "6").injectNull(0.5))
        .as(
            (list, id) ->
                id == null
                    ? new ChargeRequest(list, null)
                    : new ChargeRequest(list, replayMarker(id)));
  }

  private static Marker replayMarker(String id) {
    return new Marker("seen:{a}:" + id, Duration.ofDays(1));
  }
}
