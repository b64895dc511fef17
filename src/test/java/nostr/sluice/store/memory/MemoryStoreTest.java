package nostr.sluice.store.memory;

import static nostr.sluice.limit.ChargeResult.GRANTED;
import static nostr.sluice.limit.LimitFixtures.charge;
import static nostr.sluice.limit.LimitFixtures.chargeRequest;
import static nostr.sluice.limit.LimitFixtures.ewma;
import static nostr.sluice.limit.LimitFixtures.limit;
import static nostr.sluice.limit.LimitFixtures.window;
import static nostr.sluice.limit.LimitFixtures.withReplayMarker;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.Future;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.function.Function;
import java.util.stream.IntStream;
import nostr.sluice.limit.Charge;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;
import nostr.sluice.limit.Limit;
import nostr.sluice.limit.Reservation;
import nostr.sluice.limit.Store;
import nostr.sluice.store.EachAlgorithm;
import nostr.sluice.store.ReferenceModel;
import nostr.sluice.store.StoreContract;
import org.junit.jupiter.api.Test;

class MemoryStoreTest extends StoreContract {
  private static final long BUDGET = 16 << 20;

  private final MemoryStore store = new MemoryStore(clock::get, BUDGET);

  @Override
  protected <T> T ask(Function<Store, Future<T>> question) {
    return question.apply(store).result();
  }

  @Override
  protected void assertEverythingExpiresWithin(Duration time) {
    assertThat(store.size()).isPositive();
    clock.addAndGet(time.toMillis());
    spend(ChargeRequest.of());
    assertThat(store.size()).isZero();
  }

  @EachAlgorithm
  void aFloodOfNewKeysNeitherFillsTheHeapNorFreesAnOffender(String algorithm) {
    Limit limit = limit(algorithm, "1/hour");
    ChargeRequest offender = chargeRequest("offender", limit);
    spend(offender);
    ChargeResult refusal = spend(offender);
    long before = liveHeap();

    // These keys and their markers would take several times the budget.
    for (int i = 0; i < 300_000; i++) {
      spend(withReplayMarker("flood", "" + i, charge("key " + i, limit)));
    }

    assertThat(liveHeap() - before).isLessThan(BUDGET);
    assertThat(spend(offender)).isEqualTo(refusal).isNotEqualTo(GRANTED);
  }

  @Test
  void anOffenderWhoKeepsTryingOutlastsAFloodOfOtherOffenders() {
    Limit limit = ewma("1/hour");
    spend(chargeRequest("offender", limit));

    for (int i = 0; i < 200_000; i++) {
      if (i % 10_000 == 0) {
        assertThat(spend(chargeRequest("offender", limit))).isNotEqualTo(GRANTED);
      }
      spend(chargeRequest("key " + i, limit));
      spend(chargeRequest("key " + i, limit));
    }
    assertThat(store.size()).isLessThan(100_000);
  }

  @EachAlgorithm
  void threadsShareOneExactCount(String algorithm) {
    ChargeRequest chargeRequest = chargeRequest("route", limit(algorithm, "5000/hour"));
    assertThat(
            IntStream.range(0, 50_000).parallel().filter(i -> spend(chargeRequest).equals(GRANTED)))
        .hasSize(5000);
  }

  @Test
  void aKnownRefusalIsTheRealOneAndChargesNothing() {
    ChargeRequest chargeRequest = chargeRequest("alice", window("1/min"));
    assertThat(store.knownRefusal(chargeRequest)).isEmpty();
    assertThat(spend(chargeRequest)).isEqualTo(GRANTED);
    assertThat(store.knownRefusal(chargeRequest)).contains(spend(chargeRequest));
  }

  @EachAlgorithm
  void aRefundLeavesALaterChargeWholeAndForgetsTheMarker(String algorithm) {
    Charge one = charge("alice", limit(algorithm, "5/min"));
    ChargeRequest marked = withReplayMarker("alice", "1", one);
    ChargeRequest wholeBurst = ChargeRequest.of(charge("alice", one.limit(), 5));
    Reservation first = store.reserve(marked);
    long later = clock.addAndGet(20_000);
    spend(ChargeRequest.of(one));
    first.refund().run();

    var model = new ReferenceModel();
    model.spend(ChargeRequest.of(one), later);
    assertThat(spend(wholeBurst)).isEqualTo(model.spend(wholeBurst, later)).isNotEqualTo(GRANTED);
    assertThat(store.reserve(marked).replay()).isFalse();
  }

  private static long liveHeap() {
    var memory = ManagementFactory.getMemoryMXBean();
    memory.gc();
    return memory.getHeapMemoryUsage().getUsed();
  }
}
