package nostr.sluice.limit;

import static java.time.Duration.ofMinutes;
import static nostr.sluice.limit.ChargeResult.GRANTED;
import static nostr.sluice.limit.ChargeResult.UNAVAILABLE;
import static nostr.sluice.limit.LimitFixtures.retryIn;
import static nostr.sluice.limit.LimitFixtures.window;
import static nostr.sluice.limit.OnFailure.CLOSED;
import static nostr.sluice.limit.OnFailure.LOCAL;
import static nostr.sluice.limit.OnFailure.OPEN;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import nostr.sluice.store.memory.MemoryStore;
import org.junit.jupiter.api.Test;

class FallbackStoreTest {
  private final List<OnFailure> fallbacks = new ArrayList<>();
  private final Store shared = new MemoryStore(() -> 0, 1 << 20);
  private boolean up;

  private final Store store =
      new FallbackStore(
          new SharedStore() {
            @Override
            public boolean isUp() {
              return up;
            }

            @Override
            public boolean canReach(String key) {
              return up;
            }

            @Override
            public Future<ChargeResult> spend(ChargeRequest chargeRequest, Fallback fallback) {
              return up ? shared.spend(chargeRequest) : Future.failedFuture("down");
            }

            @Override
            public Optional<ChargeResult> knownRefusal(ChargeRequest chargeRequest) {
              return Optional.empty();
            }

            @Override
            public Future<Balance> balance(Limit limit, String key, String shareKey) {
              return shared.balance(limit, key, null);
            }

            @Override
            public Future<Void> reset(List<String> keys) {
              return shared.reset(keys);
            }
          },
          new MemoryStore(() -> 0, 1 << 20),
          fallbacks::add);

  @Test
  void openAdmitsClosedRefusesAndLocalCounts() {
    assertThat(List.of(spend(OPEN), spend(OPEN))).containsOnly(GRANTED);
    assertThat(spend(CLOSED)).isEqualTo(UNAVAILABLE);
    assertThat(spend(LOCAL)).isEqualTo(GRANTED);
    assertThat(spend(LOCAL)).isEqualTo(retryIn(ofMinutes(1), once(LOCAL)));
    assertThat(fallbacks).containsExactly(OPEN, OPEN, CLOSED, LOCAL, LOCAL);
  }

  @Test
  void eachChargeOfARequestFollowsItsOwnPolicyAndARefusalCostsNothing() {
    assertThat(spend(OPEN, LOCAL, CLOSED)).isEqualTo(UNAVAILABLE);
    assertThat(spend(OPEN, LOCAL)).isEqualTo(GRANTED);
    assertThat(spend(OPEN, LOCAL)).isEqualTo(retryIn(ofMinutes(1), once(LOCAL)));
    assertThat(fallbacks).containsExactly(CLOSED, LOCAL, LOCAL);
  }

  @Test
  void localCountersHaveNoSayOnceTheSharedStoreIsBack() {
    spend(LOCAL);
    assertThat(store.knownRefusal(ChargeRequest.of(once(LOCAL)))).isPresent();
    assertThat(store.knownRefusal(ChargeRequest.of(once(CLOSED)))).contains(UNAVAILABLE);
    assertThat(store.knownRefusal(ChargeRequest.of(once(OPEN)))).isEmpty();
    fallbacks.clear();

    up = true;
    assertThat(store.knownRefusal(ChargeRequest.of(once(LOCAL), once(CLOSED)))).isEmpty();
    assertThat(spend(LOCAL, CLOSED)).isEqualTo(GRANTED);
    assertThat(fallbacks).isEmpty();
  }

  private ChargeResult spend(OnFailure... policies) {
    return store
        .spend(new ChargeRequest(Stream.of(policies).map(FallbackStoreTest::once).toList(), null))
        .result();
  }

  private static Charge once(OnFailure policy) {
    return new Charge(window("1/min"), policy.name(), 1, policy);
  }
}
