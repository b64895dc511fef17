package nostr.sluice.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import org.junit.jupiter.api.Test;

class TrafficHistoryTest {
  private Instant now = Instant.EPOCH;
  private TrafficTotals totals = TrafficTotals.NONE;
  private final TrafficHistory history = new TrafficHistory(() -> now, () -> totals);

  @Test
  void aPointHasTheRatesOverTheTimeThatReallyPassed() {
    sampleAfter(2, new TrafficTotals(10, 4, 2, 7));
    sampleAfter(10, new TrafficTotals(60, 4, 2, 3));

    assertThat(history.points())
        .containsExactly(
            new TrafficHistory.Point(5, 2, 1, 7, Instant.ofEpochSecond(2)),
            new TrafficHistory.Point(5, 0, 0, 3, Instant.ofEpochSecond(12)));
  }

  @Test
  void onlyFiveMinutesAreKept() {
    for (int i = 0; i < 200; i++) {
      sampleAfter(2, TrafficTotals.NONE);
    }

    assertThat(history.points())
        .hasSize(150)
        .last()
        .extracting(TrafficHistory.Point::time)
        .isEqualTo(now);
  }

  private void sampleAfter(int seconds, TrafficTotals then) {
    now = now.plusSeconds(seconds);
    totals = then;
    history.sample();
  }
}
