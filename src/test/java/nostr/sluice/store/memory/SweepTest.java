package nostr.sluice.store.memory;

import static nostr.sluice.limit.ChargeResult.GRANTED;
import static nostr.sluice.limit.LimitFixtures.chargeRequest;
import static nostr.sluice.limit.LimitFixtures.window;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicLong;
import nostr.sluice.limit.ChargeRequest;
import org.junit.jupiter.api.Test;

/** Expired counters are dropped a few at a time, since every event loop waits for the lock. */
class SweepTest {
  private final AtomicLong clock = new AtomicLong();
  private final MemoryStore store = new MemoryStore(clock::get, 64 << 20);

  @Test
  void noCallDropsManyCountersAndAllGoInTheEndThoughOlderOnesAreLive() {
    ChargeRequest daily = chargeRequest("daily", window("1/day"));
    store.spend(daily);
    for (int i = 0; i < 50_000; i++) {
      store.spend(chargeRequest("key " + i, window("1/min")));
    }
    clock.addAndGet(60_000);

    for (int call = 0; call < 1000; call++) {
      int before = store.size();
      store.spend(ChargeRequest.of());
      assertThat(before - store.size()).isLessThanOrEqualTo(200);
    }
    assertThat(store.size()).isEqualTo(1);
    assertThat(store.spend(daily).result()).isNotEqualTo(GRANTED);
  }
}
