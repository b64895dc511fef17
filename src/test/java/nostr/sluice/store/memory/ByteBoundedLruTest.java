package nostr.sluice.store.memory;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class ByteBoundedLruTest {
  private final ByteBoundedLru<Expiring> cache = new ByteBoundedLru<>(1 << 20);

  @Test
  void aStepOfTheSweepLooksAtNoMoreEntriesThanItIsTold() {
    var visits = new AtomicInteger();
    Expiring live =
        () -> {
          visits.incrementAndGet();
          return Long.MAX_VALUE;
        };
    for (int i = 0; i < 100; i++) {
      cache.put("key " + i, live);
    }

    cache.startSweep();
    cache.continueSweep(0, 60);
    assertThat(visits).hasValue(60);

    cache.startSweep();
    cache.continueSweep(0, 60);
    cache.continueSweep(0, 60);
    assertThat(visits).as("the first sweep went on, and then ended").hasValue(100);
  }

  @Test
  void aSweepKeepsItsPlaceWhenTheNextEntryIsUsedOrReplaced() {
    List.of("used", "replaced", "third", "fourth").forEach(key -> cache.put(key, () -> 10));
    cache.startSweep();
    cache.get("used", 0);
    cache.put("replaced", () -> 20);

    cache.continueSweep(10, 100);
    assertThat(cache.size()).isEqualTo(1);
    assertThat(cache.get("replaced", 10)).isNotNull();
  }
}
