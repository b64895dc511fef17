package nostr.sluice.replay.judge;

import static org.assertj.core.api.Assertions.assertThat;

import nostr.sluice.policy.key.CounterSubject;
import nostr.sluice.replay.report.CheckResult.Count;
import org.junit.jupiter.api.Test;

class RefusalCountsTest {
  @Test
  void aFloodOfNewSubjectsNeitherGrowsTheTableNorHidesAFrequentOne() {
    var counts = new RefusalCounts();
    for (int i = 0; i < 50_000; i++) {
      counts.add(new CounterSubject("author", i % 100 == 0 ? "frequent" : "key " + i));
    }

    assertThat(counts.top(Integer.MAX_VALUE))
        .hasSizeLessThanOrEqualTo(RefusalCounts.CAPACITY)
        .startsWith(new Count("author", "frequent", 500));
    assertThat(counts.isExact()).isFalse();
  }
}
