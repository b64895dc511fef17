package nostr.sluice.policy.headroom;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class WindowDemandTest {
  private static final long PERIOD = 10_000;

  @Test
  void thePeakIsNeverTooLowAndAtMostASixthTooHigh() {
    for (int seed = 0; seed < 100; seed++) {
      var random = new Random(seed);
      var demand = new WindowDemand(0, PERIOD);
      var log = new TreeMap<Long, Long>();
      long now = 1;
      long peak = 0;
      for (int i = 0; i < 500; i++) {
        now += random.nextInt(1 << (seed % 12));
        long cost = 1L + random.nextInt(1 + seed);
        demand.add(cost, now);
        log.merge(now, cost, Long::sum);
        log.headMap(now - PERIOD, true).clear();
        peak = Math.max(peak, log.values().stream().mapToLong(each -> each).sum());
      }

      assertThat(demand.peak(now)).isBetween((double) peak, peak * 7.0 / 6);
    }
  }

  @Test
  void threadsThatSpendOneCounterLoseNoCost() {
    var demand = new WindowDemand(0, PERIOD);
    var ticks = new AtomicLong();

    IntStream.range(0, 200_000)
        .parallel()
        .forEach(i -> demand.add(1, ticks.incrementAndGet() / 50));

    assertThat(demand.peak(PERIOD)).isEqualTo(200_000);
  }
}
