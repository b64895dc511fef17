package nostr.sluice.store.redis.spend;

import static java.time.Duration.ofSeconds;
import static nostr.sluice.limit.LimitFixtures.charge;
import static nostr.sluice.limit.LimitFixtures.retryIn;
import static nostr.sluice.limit.LimitFixtures.window;
import static nostr.sluice.limit.LimitFixtures.withReplayMarker;
import static nostr.sluice.limit.LimitFixtures.withSpare;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import nostr.sluice.limit.Charge;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;
import org.junit.jupiter.api.Test;

class RefusalCacheTest {
  private static final Charge HIT = withSpare(charge("alice", window("5/min"), 2));

  private final AtomicLong clock = new AtomicLong();
  private final RefusalCache known = new RefusalCache(clock::get);

  @Test
  void aWaitHoldsForNoOtherRateAndNoSmallerCost() {
    refuse(ChargeRequest.of(HIT), false);
    assertThat(known.find(ChargeRequest.of(HIT))).contains(retryIn(ofSeconds(10), HIT));
    assertThat(known.find(ChargeRequest.of(charge("alice", window("5/min"), 3)))).isPresent();
    assertThat(known.find(ChargeRequest.of(charge("alice", window("5/min"), 1)))).isEmpty();
    assertThat(known.find(ChargeRequest.of(charge("alice", window("9/min"), 2)))).isEmpty();
  }

  @Test
  void aRefusedReplayIsRememberedAndDoesNotBlockANewEvent() {
    refuse(withReplayMarker("alice", "old", HIT), true);
    assertThat(known.find(withReplayMarker("alice", "old", HIT))).isPresent();
    assertThat(known.find(withReplayMarker("alice", "new", HIT))).isEmpty();
  }

  @Test
  void aSlowAnswerNeitherRefusesTooLongNorPromisesTooEarly() {
    clock.set(3000);
    refuse(ChargeRequest.of(HIT), false);
    assertThat(known.find(ChargeRequest.of(HIT))).contains(retryIn(ofSeconds(10), HIT));

    clock.set(10_000);
    assertThat(known.find(ChargeRequest.of(HIT))).isEmpty();
  }

  /** As the answer to a question at time 0. */
  private void refuse(ChargeRequest chargeRequest, boolean repeated) {
    var refused = new ChargeResult.Refused(Map.of(HIT.key(), ofSeconds(10)), repeated);
    known.add(chargeRequest, refused, 0, Long.MAX_VALUE);
  }
}
